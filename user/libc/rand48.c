/* The 48-bit generator, whose constants POSIX fixes. */
#include <stdlib.h>

#define MULTIPLIER 0x5DEECE66Dull
#define INCREMENT  0xB
#define MODULUS    (1ull << 48)
#define SEED_LOW   0x330E

static uint64_t state;

static uint64_t next_state(void)
{
    return state = (state * MULTIPLIER + INCREMENT) % MODULUS;
}

void srand48(long seed)
{
    state = (uint64_t)(uint32_t)seed << 16 | SEED_LOW;
}

long lrand48(void)
{
    return (long)(next_state() >> 17);
}

double drand48(void)
{
    return (double)(int64_t)next_state() / MODULUS;
}
