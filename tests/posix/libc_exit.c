/* exit runs handlers in reverse and flushes, _exit does neither, and fork copies the buffer. */
#include "support.h"

static void first(void)
{
    puts("registered first");
}

static void second(void)
{
    puts("registered second");
}

__attribute__((constructor)) static void before(void)
{
    puts("constructor");
}

__attribute__((destructor)) static void after(void)
{
    puts("destructor");
}

int main(void)
{
    MUST(atexit(first) == 0 && atexit(second) == 0);
    for (int flushes = 0; flushes < 2; flushes++) {
        pid_t child = fork();
        if (child == 0 && flushes)
            exit(0);
        if (child == 0)
            _exit(0);
        finish(child);
    }
    fputs("standard error is not buffered\n", stderr);
}
