/* What the calls on a range of memory say to a bad address, a hole or a bad flag. */
#include "support.h"

int main(void)
{
    char *memory = map(3, PRIVATE, -1);
    unsigned char resident[3];
    SHOW(munmap(memory + 1, PAGE));
    SHOW(munmap(memory, 0));
    SHOW(munmap(memory, -PAGE));
    SHOW(munmap(memory + PAGE, 1));
    SHOW(munmap(memory + PAGE, PAGE));
    SHOW(mprotect(memory + 1, PAGE, PROT_READ));
    SHOW(mprotect(memory, 3 * PAGE, READ_WRITE));
    SHOW(mprotect(memory, PAGE, 0x1000));
    SHOW(mprotect(memory, 0, PROT_NONE));
    SHOW(msync(memory + 1, PAGE, MS_SYNC));
    SHOW(msync(memory, 3 * PAGE, MS_SYNC));
    SHOW(msync(memory, PAGE, MS_SYNC | MS_ASYNC));
    SHOW(msync(memory, PAGE, 0x100));
    SHOW(mincore(memory + 1, PAGE, resident));
    SHOW(mincore(memory, 3 * PAGE, resident));
    SHOW(madvise(memory + 1, PAGE, MADV_DONTNEED));
    SHOW(madvise(memory, 3 * PAGE, MADV_DONTNEED));
    SHOW(madvise(memory, PAGE, 999));
    SHOW(madvise(memory, PAGE, MADV_SEQUENTIAL));
    SHOW(madvise(memory, PAGE, MADV_WILLNEED));
    SHOW(mlock(memory + PAGE, PAGE));
    SHOW(munlock(memory + PAGE, PAGE));
    return 0;
}
