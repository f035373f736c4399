/* Cutting a file short takes a private mapping's own copies too. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(4, 1);
    char *private = map(4, MAP_PRIVATE, fd);
    fill(private, 0, 4, 2);
    SHOW(ftruncate(fd, 2 * PAGE));
    try_read(private + 2 * PAGE);
    SHOW(ftruncate(fd, 4 * PAGE));
    check(private, 0, 2, 2);
    check(private, 2, 4, 0);
    return 0;
}
