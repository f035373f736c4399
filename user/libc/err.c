/* "program: message: reason" on standard error, in one write. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "user/libc/stream.h"

static void report(const char *reason, const char *format, va_list args)
{
    int buffering = stderr->buffering;
    stderr->buffering = _IOFBF;
    fprintf(stderr, "%s: ", program_invocation_short_name);
    if (format)
        vfprintf(stderr, format, args);
    fprintf(stderr, "%s%s\n", format && *reason ? ": " : "", reason);
    fflush(stderr);
    stderr->buffering = buffering;
}

void warn(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    report(strerror(errno), format, args);
    va_end(args);
}

void warnx(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    report("", format, args);
    va_end(args);
}

void err(int status, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    report(strerror(errno), format, args);
    va_end(args);
    exit(status);
}

void errx(int status, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    report("", format, args);
    va_end(args);
    exit(status);
}
