/* read, write and shared mappings all see the same pages. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(MANY, 1);
    char *file = map(MANY, MAP_SHARED, fd), *other = map_filled(MANY, PRIVATE, 3);
    check(file, 0, MANY, 1);
    fill(file, 0, MANY, 2);
    SHOW(msync(file, MANY * PAGE, MS_SYNC));
    check_file(fd, 0, MANY, 2);
    SHOW(pwrite(fd, other, MANY * PAGE, 0));
    check(file, 0, MANY, 3);
    char *window = mmap(NULL, 2 * PAGE, PROT_READ, MAP_SHARED, fd, 40 * PAGE);
    SHOW(memcmp(window, other + 40 * PAGE, 2 * PAGE));
    return 0;
}
