/* The rest of a file's last page is zeros, and pages past it raise SIGBUS until it grows. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(0, 0);
    SHOW(write(fd, "hello", 5));
    char *shared = map(3, MAP_SHARED, fd), *private = map(3, MAP_PRIVATE, fd);
    printf("%s %s %d\n", shared, private, shared[PAGE - 1]);
    try_read(shared + PAGE);
    try_write(private + PAGE);
    SHOW(write(fd, shared + PAGE, 1));
    SHOW(ftruncate(fd, PAGE + 1));
    try_read(shared + PAGE);
    try_read(shared + 2 * PAGE);
    return 0;
}
