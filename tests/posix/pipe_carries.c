/* A pipe carries more than fits in memory, between swapped buffers. */
#include "support.h"

int main(void)
{
    int channel[2];
    MUST(pipe(channel) == 0);
    char *memory = map_filled(MANY, PRIVATE, 1);
    pid_t child = spawn();
    if (child == 0) {
        fill(memory, 0, MANY, 2);
        exit(write(channel[1], memory, MANY * PAGE) != MANY * PAGE);
    }
    close(channel[1]);
    long total = 0;
    for (long got; (got = read(channel[0], memory + total,
                               total + 5000 < MANY * PAGE ? 5000 : MANY * PAGE - total)) > 0;)
        total += got;
    SHOW(total);
    finish(child);
    check(memory, 0, MANY, 2);
    return 0;
}
