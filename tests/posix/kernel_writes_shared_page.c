/* read() into copy-on-write pages changes the caller's copy alone. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(MANY, 2);
    char *memory = map_filled(MANY, PRIVATE, 1);
    pid_t child = spawn();
    if (child == 0) {
        SHOW(read(fd, memory, MANY * PAGE));
        check(memory, 0, MANY, 2);
        exit(0);
    }
    finish(child);
    check(memory, 0, MANY, 1);
    return 0;
}
