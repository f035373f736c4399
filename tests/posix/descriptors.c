/* Duplicated and inherited descriptors share an offset; the lowest free one is used. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(1, 1);
    SHOW(dup(fd) - fd);
    SHOW(dup2(fd, 20));
    SHOW(dup2(fd, fd) - fd);
    SHOW(dup2(21, 20));
    SHOW(dup2(fd, -1));
    SHOW(lseek(20, 100, SEEK_SET));
    pid_t child = spawn();
    if (child == 0)
        exit(lseek(fd + 1, 11, SEEK_CUR) != 111);
    finish(child);
    SHOW(close(fd));
    SHOW(close(fd));
    SHOW(lseek(20, 0, SEEK_CUR));
    SHOW(dup(20) - fd);
    SHOW(close(-1));
    SHOW(write(21, "x", 1));
    return 0;
}
