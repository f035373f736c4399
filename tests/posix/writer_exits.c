/* A page that is dirty only in the page table of a process that exits is still saved. */
#include "support.h"

int main(void)
{
    char *shared = map_filled(MANY, SHARED, 1);
    for (uint32_t version = 2; version < 4; version++) {
        verify(shared, 0, MANY, version - 1); /* now each is clean, with a copy on the disk */
        pid_t child = spawn();
        if (child == 0) {
            fill(shared, 0, MANY, version);
            _exit(0);
        }
        finish(child);
        apply_pressure();
        check(shared, 0, MANY, version);
    }
    return 0;
}
