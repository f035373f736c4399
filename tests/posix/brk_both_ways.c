/* The break moves both ways, and pages that it gives up come back as zeros. */
#include "support.h"

int main(void)
{
    puts("start"); /* glibc's stdout takes its buffer from the heap */
    MUST(sbrk(PAGE - (long)((uintptr_t)sbrk(0) % PAGE)) != (void *)-1);
    char *heap = sbrk(MANY * PAGE);
    SHOW((char *)sbrk(0) - heap);
    check(heap, 0, MANY, 0);
    fill(heap, 0, MANY, 1);
    SHOW((char *)sbrk(-40 * PAGE) - heap);
    try_read(heap + (MANY - 40) * PAGE - 1);
    try_read(heap + (MANY - 40) * PAGE);
    SHOW(brk(heap + MANY * PAGE));
    check(heap, 0, MANY - 40, 1);
    check(heap, MANY - 40, MANY, 0);
    char *obstacle = heap + (MANY + 8) * PAGE;
    MUST(mmap(obstacle, PAGE, PROT_READ, PRIVATE | MAP_FIXED_NOREPLACE, -1, 0) == obstacle);
    SHOW(sbrk(16 * PAGE));
    SHOW((char *)sbrk(0) - heap);
    return 0;
}
