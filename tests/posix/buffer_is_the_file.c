/* A file can be read into, and written from, its own mapping. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(MANY, 1);
    char *file = map(MANY, MAP_SHARED, fd);
    SHOW(lseek(fd, 0, SEEK_END));
    SHOW(write(fd, file, MANY * PAGE));
    fill(file, 0, MANY, 2);
    SHOW(lseek(fd, MANY * PAGE, SEEK_SET));
    SHOW(read(fd, file, MANY * PAGE));
    check(file, 0, MANY, 1);
    return 0;
}
