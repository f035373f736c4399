/* Integer arithmetic: the standard's, and what compilers call for their bit-counting builtins. */
#include <stdlib.h>

int abs(int value)
{
    return value < 0 ? -value : value;
}

long labs(long value)
{
    return value < 0 ? -value : value;
}

long long llabs(long long value)
{
    return value < 0 ? -value : value;
}

div_t div(int dividend, int divisor)
{
    return (div_t){dividend / divisor, dividend % divisor};
}

int __popcountdi2(uint64_t bits)
{
    int count = 0;
    for (; bits; bits >>= 1)
        count += (int)(bits & 1);
    return count;
}

int __popcountsi2(uint32_t bits)
{
    return __popcountdi2(bits);
}

int __ctzdi2(uint64_t bits)
{
    return (uint32_t)bits ? __builtin_ctz((uint32_t)bits) : 32 + __builtin_ctz(bits >> 32);
}
