/* MAP_FIXED replaces resident and swapped pages; MAP_FIXED_NOREPLACE refuses to. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1), *middle = memory + 8 * PAGE;
    SHOW(mmap(middle, PAGE, READ_WRITE, PRIVATE | MAP_FIXED_NOREPLACE, -1, 0));
    SHOW(mmap(middle, 48 * PAGE, READ_WRITE, PRIVATE | MAP_FIXED, -1, 0) == middle);
    check(memory, 0, 8, 1);
    check(memory, 8, 56, 0);
    check(memory, 56, MANY, 1);
    SHOW(munmap(middle, 2 * PAGE));
    SHOW(mmap(middle, 3 * PAGE, READ_WRITE, PRIVATE | MAP_FIXED_NOREPLACE, -1, 0));
    SHOW(mmap(middle, PAGE, READ_WRITE, PRIVATE | MAP_FIXED_NOREPLACE, -1, 0) == middle);
    SHOW(mmap(middle + PAGE, PAGE, READ_WRITE, PRIVATE, -1, 0) == middle + PAGE);
    SHOW(mmap(memory, PAGE, READ_WRITE, PRIVATE, -1, 0) == memory);
    check(memory, 0, 8, 1);
    return 0;
}
