/* Seeking past the end leaves a hole that reads as zeros. */
#include <sys/stat.h>

#include "support.h"

int main(void)
{
    int fd = scratch_file(1, 1);
    char text[8];
    struct stat status;
    SHOW(lseek(fd, 100 * PAGE, SEEK_END));
    SHOW(read(fd, text, 1));
    SHOW(write(fd, text, 0));
    SHOW(lseek(fd, 0, SEEK_END));
    SHOW(lseek(fd, 100 * PAGE, SEEK_CUR));
    SHOW(write(fd, "end", 3));
    SHOW(fstat(fd, &status));
    SHOW(status.st_size);
    SHOW(S_ISREG(status.st_mode));
    check_file(fd, 1, 101, 0);
    SHOW(read(fd, text, sizeof text));
    SHOW(lseek(fd, -1, SEEK_SET));
    SHOW(lseek(fd, 0, 99));
    SHOW(lseek(fd, -2, SEEK_CUR));
    SHOW(fstat(21, &status));
    return 0;
}
