/* The kernel's messages. Every layer may call these. */
#pragma once

#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))

PRINTF_LIKE void kprintf(const char *format, ...);

/* For what is no result: it goes to standard error, and `quiet=1` drops it. */
PRINTF_LIKE void note(const char *format, ...);

/* The kernel cannot start as asked. Says why, and powers off. */
PRINTF_LIKE _Noreturn void refuse(const char *format, ...);

/* The kernel itself is wrong. Says how, with a backtrace, and powers off. */
PRINTF_LIKE _Noreturn void panic(const char *format, ...);

#define assert(condition)                                                                          \
    ((condition) ? (void)0 : panic("%s:%d: %s is false", __FILE__, __LINE__, #condition))
