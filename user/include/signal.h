#pragma once

#include <sys/types.h>

typedef int sig_atomic_t;
typedef void (*sighandler_t)(int);

#define SIG_DFL ((sighandler_t)0)
#define SIG_IGN ((sighandler_t)1)
#define SIG_ERR ((sighandler_t)-1)

int kill(pid_t pid, int number);
int raise(int number);

/* The kernel has no handlers: anything but SIG_DFL fails with ENOSYS. */
sighandler_t signal(int number, sighandler_t handler);
