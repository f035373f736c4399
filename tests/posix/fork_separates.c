/* After fork, neither side sees the other's writes, to resident or swapped pages. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1);
    int written[2];
    MUST(pipe(written) == 0);
    pid_t child = spawn();
    if (child == 0) {
        await_token(written);
        check(memory, 0, MANY, 1);
        fill(memory, MANY / 4, MANY, 3);
        check(memory, MANY / 4, MANY, 3);
        exit(0);
    }
    fill(memory, 0, MANY / 2, 2);
    send_token(written);
    finish(child);
    check(memory, 0, MANY / 2, 2);
    check(memory, MANY / 2, MANY, 1);
    return 0;
}
