/* mincore tells untouched pages from resident ones, and locked pages stay resident. */
#include "support.h"

static void show_resident(char *memory)
{
    unsigned char resident[6];
    MUST(mincore(memory, sizeof resident * PAGE, resident) == 0);
    for (size_t i = 0; i < sizeof resident; i++)
        putchar('0' + (resident[i] & 1));
    putchar('\n');
}

int main(void)
{
    char *memory = map(6, PRIVATE, -1);
    show_resident(memory);
    SHOW(mlock(memory + PAGE + 100, 2 * PAGE));
    show_resident(memory);
    fill(memory, 1, 4, 1);
    apply_pressure();
    show_resident(memory);
    SHOW(madvise(memory + PAGE, PAGE, MADV_DONTNEED));
    try_write(memory + PAGE);
    check(memory, 1, 4, 1);
    SHOW(munlock(memory, 6 * PAGE));
    SHOW(madvise(memory, 6 * PAGE, MADV_DONTNEED));
    show_resident(memory);
    return 0;
}
