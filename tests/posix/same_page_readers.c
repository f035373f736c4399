/* Several processes fault on the same pages while they are being read in and evicted. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1);
    pid_t children[4];
    for (int i = 0; i < 4; i++) {
        if ((children[i] = spawn()) == 0) {
            verify(memory, 0, MANY, 1);
            fill(memory, 0, MANY, 2 + i);
            verify(memory, 0, MANY, 2 + i);
            exit(i);
        }
    }
    for (int i = 0; i < 4; i++)
        finish(children[i]);
    check(memory, 0, MANY, 1);
    return 0;
}
