/* Holds a few pages while a hog uses up all memory, and then checks them. */
#include "tests/posix/support.h"

int main(void)
{
    char *memory = map_filled(16, PRIVATE, 1);
    pid_t child = spawn();
    if (child == 0)
        return execl("hog", "hog", NULL);
    finish(child);
    check(memory, 0, 16, 1);
    return 0;
}
