/* Each kind of fault ends a program with Linux's signal. */
#include "support.h"

static int recurse(int depth)
{
    volatile char frame[16 * PAGE];
    frame[0] = (char)depth;
    return depth < 0 ? 0 : recurse(depth + 1) + frame[0];
}

int main(void)
{
    volatile int zero = 0;
    try_read((char *)(uintptr_t)zero);
    try_write((char *)(uintptr_t)recurse);
    try_write((char *)"a constant");
    try_read((char *)-PAGE);
    for (int kind = 0; kind < 3; kind++) {
        pid_t child = spawn();
        if (child == 0 && kind == 0)
            abort();
        if (child == 0)
            _exit(kind == 1 ? recurse(0) : raise(SIGFPE));
        finish(child);
    }
    return 0;
}
