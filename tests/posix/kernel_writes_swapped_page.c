/* read() into swapped or clean pages makes them dirty, though the program never wrote. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(MANY, 2);
    char *memory = map_filled(MANY, PRIVATE, 1);
    verify(memory, 0, MANY, 1);
    for (long page = 0; page < MANY; page++) {
        if (page % 2)
            verify(memory, page, page + 1, 1);
        MUST(read(fd, memory + page * PAGE, PAGE) == PAGE);
    }
    apply_pressure();
    check(memory, 0, MANY, 2);
    return 0;
}
