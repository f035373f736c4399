/* A parent dirties private pages, forks and exits. Its orphan still has the data. */
#include "support.h"

int main(void)
{
    int parent_alive[2], orphan_alive[2];
    char nothing;
    MUST(pipe(orphan_alive) == 0);
    pid_t parent = spawn();
    if (parent == 0) {
        char *memory = map_filled(MANY, PRIVATE, 1);
        verify(memory, 0, MANY, 1);
        fill(memory, 0, MANY, 2);
        MUST(pipe(parent_alive) == 0);
        if (spawn() > 0)
            _exit(0);
        close(parent_alive[1]);
        MUST(read(parent_alive[0], &nothing, 1) == 0);
        apply_pressure();
        check(memory, 0, MANY, 2);
        fflush(stdout);
        _exit(0);
    }
    close(orphan_alive[1]);
    SHOW(read(orphan_alive[0], &nothing, 1));
    finish(parent);
    return 0;
}
