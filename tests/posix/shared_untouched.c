/* Shared anonymous pages that nobody had touched at the fork are shared all the same. */
#include "support.h"

int main(void)
{
    char *shared = map(MANY, SHARED, -1);
    pid_t child = spawn();
    if (child == 0) {
        MUST(munmap(shared, 4 * PAGE) == 0);
        fill(shared, 4, MANY, 1);
        exit(0);
    }
    finish(child);
    check(shared, 0, 4, 0);
    check(shared, 4, MANY, 1);
    return 0;
}
