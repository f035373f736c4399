/* Each process keeps its own floating-point registers across faults and switches. */
#include "support.h"

int main(void)
{
    volatile char *memory = map(MANY, PRIVATE, -1);
    pid_t children[3];
    for (int i = 0; i < 3; i++) {
        if ((children[i] = spawn()) == 0) {
            double sum = 0, step = 0.25 * (i + 1);
            for (int touch = 0; touch < 2 * MANY; touch++, sum += step)
                memory[touch % MANY * PAGE] = 1;
            exit((int)sum);
        }
    }
    for (int i = 0; i < 3; i++)
        finish(children[i]);
    return 0;
}
