/* One % conversion of a format: what lib/format.c shares with the C library's floating point. */
#pragma once

#include <stdbool.h>

#include "lib/format.h"

struct format_output {
    format_sink *sink;
    void *context;
    size_t length; /* so far */
};

struct format_field {
    struct format_output *output;
    bool left, zeros, alternate; /* the flags -, 0 and # */
    const char *plus;            /* what goes before a number that is not negative */
    int width;
    int precision; /* negative if none was given */
    size_t size;   /* of an integer argument, in bytes */
    bool long_double;
    char letter;
};

/* Pads a field that will hold `prefix` and `length` more bytes, and puts the prefix. Returns the
 * number of spaces that must follow those bytes. */
int format_begin(const struct format_field *field, const char *prefix, size_t length);

void format_put(const struct format_field *field, const char *text, size_t length);
void format_repeat(const struct format_field *field, char character, int count);

/* %f, %e, %g and %a. Weak, because the kernel has no floating point and leaves it undefined. */
void format_float(struct format_field *field, va_list *args) __attribute__((weak));
