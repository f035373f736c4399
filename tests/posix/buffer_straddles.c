/* A buffer, a name or a result may lie across two swapped pages. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1);
    int channel[2];
    MUST(pipe(channel) == 0);
    for (long page = 1; page < MANY; page++)
        sprintf(memory + page * PAGE - 5, "straddle%02ld", page);
    for (long page = 1; page < MANY / 2; page++) {
        MUST(write(channel[1], memory + page * PAGE - 5, 11) == 11);
        MUST(read(channel[0], memory + (MANY - page) * PAGE - 3, 11) == 11);
    }
    apply_pressure();
    for (long page = MANY / 2 + 1; page < MANY; page += 6)
        puts(memory + page * PAGE - 3);
    SHOW(close(open(memory + PAGE - 5, O_CREAT | O_WRONLY, 0600)));
    SHOW(unlink("straddle01"));
    int *ends = (int *)(memory + 9 * PAGE) - 1;
    SHOW(pipe(ends));
    SHOW(ends[1] - ends[0]);
    return 0;
}
