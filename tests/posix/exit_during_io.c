/* Processes exit while another is writing their pages out to get the frames. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1);
    pid_t children[8];
    for (int i = 0; i < 8; i++) {
        if ((children[i] = spawn()) == 0) {
            fill(memory, 0, 4 + 3 * i, 2);
            _exit(i);
        }
        fill(memory, i * MANY / 8, (i + 1) * MANY / 8, 3);
    }
    for (int i = 0; i < 8; i++)
        finish(children[i]);
    check(memory, 0, MANY, 3);
    return 0;
}
