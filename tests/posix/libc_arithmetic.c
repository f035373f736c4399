/* 64-bit division, and the functions of math.h. */
#include <inttypes.h>
#include <math.h>

#include "support.h"

static uint64_t random_bits(void)
{
    uint64_t bits = 0;
    for (int i = 0; i < 3; i++)
        bits = bits << 31 ^ rand();
    return bits >> rand() % 64;
}

int main(void)
{
    uint64_t hash = 0;
    for (int i = 0; i < 5000; i++) {
        uint64_t a = random_bits(), b = random_bits() | 2;
        int64_t c = (int64_t)(i & 1 ? -a : a), d = (int64_t)(i & 2 ? -b : b);
        hash = (((hash * 31 + a / b) * 31 + a % b) * 31 + c / d) * 31 + c % d +
               __builtin_popcountll(a);
    }
    printf("%" PRIx64 "\n", hash);
    for (volatile double x = -2.5; x < 4; x += 0.75) {
        printf("%g %g %g %g %g ", floor(x), ceil(x), round(x), trunc(x), fmod(x, 0.5));
        printf("%.12g %.12g %.12g %.12g %.12g ", sqrt(fabs(x)), exp(x), log(x + 3), log2(x + 3),
               log10(x + 3));
        printf("%.12g %.12g %.12g %.12g %.12g %.12g\n", pow(x, 3), pow(1.5, x), sin(x), cos(x),
               tan(x), atan2(x, -1));
    }
    return 0;
}
