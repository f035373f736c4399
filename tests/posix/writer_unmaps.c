/* A file page that was dirtied through a mapping is still saved after munmap. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(MANY, 1);
    char *reader = map(MANY, MAP_SHARED, fd), *writer = map(MANY, MAP_SHARED, fd);
    for (long page = 0; page < MANY; page++) {
        verify(reader, page, page + 1, 1);
        fill(writer, page, page + 1, 2);
        MUST(munmap(writer + page * PAGE, PAGE) == 0);
    }
    apply_pressure();
    check(reader, 0, MANY, 2);
    check_file(fd, 0, MANY, 2);
    return 0;
}
