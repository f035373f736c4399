#pragma once

#include "lib/abi.h"

/* Codes that programs name, beyond those in lib/abi.h. */
#define ENOTDIR     20
#define EISDIR      21
#define ETXTBSY     26
#define ENOTSUP     95
#define ETIMEDOUT   110
#define EOPNOTSUPP  ENOTSUP
#define EWOULDBLOCK EAGAIN

extern int errno;
extern char *program_invocation_name, *program_invocation_short_name;
