/* The printf family, over lib/format.c. */
#include <stdio.h>
#include <stdlib.h>

#include "user/libc/stream.h"

int vprintf(const char *format, va_list args)
{
    return vfprintf(stdout, format, args);
}

int printf(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int length = vprintf(format, args);
    va_end(args);
    return length;
}

int fprintf(FILE *stream, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int length = vfprintf(stream, format, args);
    va_end(args);
    return length;
}

int dprintf(int fd, const char *format, ...)
{
    unsigned char buffer[BUFSIZ];
    FILE stream = {fd, _IONBF, .writable = true, .buffer = buffer};
    va_list args;
    va_start(args, format);
    int length = vfprintf(&stream, format, args);
    va_end(args);
    return length;
}

int vsprintf(char *buffer, const char *format, va_list args)
{
    return vsnprintf(buffer, PTRDIFF_MAX, format, args);
}

int sprintf(char *buffer, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int length = vsprintf(buffer, format, args);
    va_end(args);
    return length;
}
