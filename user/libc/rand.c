/* The same numbers as glibc gives: each word is the sum of those 3 and 31 before it. */
#include <stdbool.h>
#include <stdlib.h>

#define LONG_LAG   31
#define SHORT_LAG  3
#define DISCARDED  310
#define MULTIPLIER 16807 /* Park and Miller's generator makes the first words */
#define MODULUS    2147483647

static uint32_t words[LONG_LAG];
static unsigned oldest;
static bool seeded;

static uint32_t next_word(void)
{
    uint32_t word = words[oldest] += words[(oldest + LONG_LAG - SHORT_LAG) % LONG_LAG];
    oldest = (oldest + 1) % LONG_LAG;
    return word;
}

void srandom(unsigned seed)
{
    words[0] = seed ? seed : 1;
    for (int i = 1; i < LONG_LAG; i++) {
        int64_t word = (int64_t)(int32_t)words[i - 1] * MULTIPLIER % MODULUS;
        words[i] = word < 0 ? word + MODULUS : word;
    }
    oldest = SHORT_LAG;
    for (int i = 0; i < DISCARDED; i++)
        next_word();
    seeded = true;
}

long random(void)
{
    if (!seeded)
        srandom(1);
    return (long)(next_word() >> 1);
}

void srand(unsigned seed)
{
    srandom(seed);
}

int rand(void)
{
    return random();
}

/* Three steps of C's sample generator give 11, 10 and 10 bits. */
int rand_r(unsigned *seed)
{
    const unsigned multiplier = 1103515245, increment = 12345;
    int result = 0;
    for (int step = 0; step < 3; step++) {
        *seed = *seed * multiplier + increment;
        result = result << 10 | (*seed >> 16) % (step == 0 ? 2048 : 1024);
    }
    return result;
}
