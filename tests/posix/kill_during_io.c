/* A process is killed while it pages. Those that share its pages lose nothing. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1), *shared = map_filled(MANY, SHARED, 2);
    int started[2];
    MUST(pipe(started) == 0);
    for (long round = 0; round < 6; round++) {
        pid_t child = spawn();
        if (child == 0) {
            send_token(started);
            for (long page = 0;; page = (page + 1) % MANY) {
                fill(memory, page, page + 1, 3);
                fill(shared, page, page + 1, 2);
            }
        }
        await_token(started);
        verify(shared, 0, 3 + round * 5, 2);
        MUST(kill(child, SIGKILL) == 0);
        finish(child);
    }
    check(memory, 0, MANY, 1);
    check(shared, 0, MANY, 2);
    return 0;
}
