/* Initialised data comes from the program, BSS is zeros, and changes to both are swapped. */
#include "support.h"

static uint32_t data[MANY][PAGE / 4] = {
    [0][0] = 11, [MANY / 2][5] = 22, [MANY - 1][PAGE / 4 - 1] = 33};
static uint32_t bss[MANY][PAGE / 4];

int main(void)
{
    uint32_t sum = 0;
    for (long i = 0; i < MANY * PAGE / 4; i++)
        sum += ((volatile uint32_t *)data)[i];
    SHOW(sum);
    check((char *)bss, 0, MANY, 0);
    fill((char *)data, 0, MANY, 1);
    fill((char *)bss, 0, MANY, 2);
    check((char *)data, 0, MANY, 1);
    check((char *)bss, 0, MANY, 2);
    return 0;
}
