/* The way into the kernel. */
#include <errno.h>
#include <stdarg.h>
#include <unistd.h>

#define ARGUMENTS 6
#define ERRNO_MAX 4095

int errno;

long libc_trap(long number, const long arguments[ARGUMENTS]);

/* Takes six arguments however many were passed. The rest are whatever lies above them on the
 * stack, which the kernel ignores. */
long syscall(long number, ...)
{
    long arguments[ARGUMENTS];
    va_list args;
    va_start(args, number);
    for (int i = 0; i < ARGUMENTS; i++)
        arguments[i] = va_arg(args, long);
    va_end(args);

    long result = libc_trap(number, arguments);
    if (result < 0 && result >= -ERRNO_MAX) {
        errno = -result;
        return -1;
    }
    return result;
}
