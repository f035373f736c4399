/* mprotect applies to part of a region, resident or swapped, and keeps the contents. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1);
    SHOW(mprotect(memory + 2 * PAGE, 28 * PAGE, PROT_READ));
    SHOW(mprotect(memory + 30 * PAGE, (MANY - 31) * PAGE, PROT_NONE));
    const long pages[] = {1, 2, 29, 30, MANY - 2, MANY - 1};
    for (int i = 0; i < 6; i++) {
        try_read(memory + pages[i] * PAGE);
        try_write(memory + pages[i] * PAGE);
    }
    apply_pressure();
    check(memory, 0, 30, 1);
    SHOW(mprotect(memory, MANY * PAGE, READ_WRITE));
    check(memory, 0, MANY, 1);
    fill(memory, 0, MANY, 2);
    check(memory, 0, MANY, 2);
    return 0;
}
