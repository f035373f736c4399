/* What a FILE is. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#define BUFFERING_UNKNOWN (-1) /* until the first write: by lines on the console, or else full */

struct libc_stream {
    int fd;
    int buffering; /* _IOFBF, _IOLBF or _IONBF */
    bool readable, writable, at_end, failed;
    bool allocated; /* by fdopen */
    /* The buffer holds input from `next` to `end`, or `waiting` bytes of output, never both. */
    unsigned char *buffer;
    size_t next, end, waiting;
    struct libc_stream *link; /* in libc_streams */
};

extern FILE *libc_streams;

/* Sets errno and the stream's error indicator, and returns EOF. */
int libc_stream_fail(FILE *stream, int error);
