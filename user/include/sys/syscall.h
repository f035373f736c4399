/* The SYS_ numbers, for syscall() in <unistd.h>. */
#pragma once

#include "lib/abi.h"
#include "lib/vmabi.h"
