/* printf's formatting, for any destination. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

typedef void format_sink(void *context, const char *text, size_t length);

/* Sends the formatted text to `sink` in pieces, and returns its length. */
int vformat(format_sink *sink, void *context, const char *format, va_list args);

int vsnprintf(char *buffer, size_t size, const char *format, va_list args);
int snprintf(char *buffer, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
