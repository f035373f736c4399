/* The stack grows on demand, swaps, and can take a system call's result in untouched pages. */
#include "support.h"

static void descend(int fd, int depth)
{
    _Alignas(uint32_t) char frame[8 * PAGE];
    MUST(lseek(fd, 0, SEEK_SET) == 0 && read(fd, frame, 4 * PAGE) == 4 * PAGE);
    fill(frame, 4, 8, depth);
    if (depth > 1)
        descend(fd, depth - 1);
    verify(frame, 0, 4, 99);
    check(frame, 4, 8, depth);
}

int main(void)
{
    descend(scratch_file(4, 99), MANY / 8);
    return 0;
}
