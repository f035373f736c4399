/* Making shared pages writable again does not get round copy-on-write. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1);
    SHOW(mprotect(memory, MANY * PAGE, PROT_READ));
    pid_t child = spawn();
    if (child == 0) {
        SHOW(mprotect(memory, MANY * PAGE, READ_WRITE));
        for (long page = MANY; page > 0; page--)
            fill(memory, page - 1, page, 2);
        check(memory, 0, MANY, 2);
        exit(0);
    }
    finish(child);
    check(memory, 0, MANY, 1);
    return 0;
}
