/* A private mapping follows its file until it is written, and never changes the file. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(MANY, 1);
    char *private = map(MANY, MAP_PRIVATE, fd), *shared = map(MANY, MAP_SHARED, fd);
    check(private, 0, MANY, 1);
    fill(private, 0, MANY / 2, 2);
    check_file(fd, 0, MANY, 1);
    fill(shared, 0, MANY, 3);
    SHOW(close(fd));
    check(private, 0, MANY / 2, 2);
    check(private, MANY / 2, MANY, 3);
    return 0;
}
