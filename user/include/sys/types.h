#pragma once

#include <stddef.h>

#include "lib/abi.h"

typedef int ssize_t, pid_t, clockid_t;
typedef long off_t, time_t, clock_t, suseconds_t, blksize_t, blkcnt_t;
typedef unsigned mode_t, nlink_t, uid_t, gid_t, useconds_t;
typedef unsigned long long dev_t, ino_t;
