/* Several processes count in the same shared pages while those come and go. */
#include "support.h"

int main(void)
{
    volatile int(*counters)[PAGE / sizeof(int)] = (void *)map(MANY, SHARED, -1);
    pid_t children[4];
    for (int i = 0; i < 4; i++) {
        if ((children[i] = spawn()) == 0) {
            for (int step = 0; step < 3 * MANY; step++)
                counters[i % 2 ? step % MANY : MANY - 1 - step % MANY][i]++;
            exit(0);
        }
    }
    for (int i = 0; i < 4; i++)
        finish(children[i]);
    int right = 0;
    for (int i = 0; i < 4 * MANY; i++)
        right += counters[i / 4][i % 4] == 3;
    SHOW(right);
    return 0;
}
