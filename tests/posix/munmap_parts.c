/* munmap takes the start, the middle or the end of a region, resident or swapped. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1);
    SHOW(munmap(memory, 2 * PAGE));
    SHOW(munmap(memory + 10 * PAGE, 5 * PAGE - 1));
    SHOW(munmap(memory + (MANY - 2) * PAGE, 2 * PAGE));
    const long edges[] = {2, 10, 15, MANY - 2};
    for (int i = 0; i < 4; i++) {
        try_read(memory + edges[i] * PAGE - 1);
        try_read(memory + edges[i] * PAGE);
    }
    check(memory, 2, 10, 1);
    check(memory, 15, MANY - 2, 1);
    SHOW(munmap(memory + 8 * PAGE, 10 * PAGE));
    try_read(memory + 17 * PAGE);
    check(memory, 18, MANY - 2, 1);
    return 0;
}
