/* Compilers turn 64-bit / and % into calls to these, since the 32-bit x86 has no such instruction.
 */
#include <stddef.h>
#include <stdint.h>

/* `div` takes a 64-bit dividend if the quotient fits in 32 bits, so two of them do. */
static uint64_t divide_by_word(uint64_t dividend, uint32_t divisor)
{
    uint32_t high = dividend >> 32, low = (uint32_t)dividend;
    uint32_t carry = high % divisor;
    __asm__("divl %2" : "+a"(low), "+d"(carry) : "r"(divisor) : "cc");
    return (uint64_t)(high / divisor) << 32 | low;
}

/* Long division in binary. The divisor is at least 2^32, so the quotient has 32 bits. */
static uint32_t divide_by_shifting(uint64_t dividend, uint64_t divisor)
{
    uint32_t quotient = 0;
    for (int bit = 31; bit >= 0; bit--) {
        if (dividend >> bit >= divisor) {
            dividend -= divisor << bit;
            quotient |= 1u << bit;
        }
    }
    return quotient;
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor)
{
    if (divisor >> 32)
        return divide_by_shifting(dividend, divisor);
    return divide_by_word(dividend, (uint32_t)divisor);
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor)
{
    return dividend - __udivdi3(dividend, divisor) * divisor;
}

uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder)
{
    uint64_t quotient = __udivdi3(dividend, divisor);
    if (remainder)
        *remainder = dividend - quotient * divisor;
    return quotient;
}

static uint64_t magnitude(int64_t value)
{
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

int64_t __divdi3(int64_t dividend, int64_t divisor)
{
    uint64_t quotient = __udivdi3(magnitude(dividend), magnitude(divisor));
    return (int64_t)((dividend < 0) != (divisor < 0) ? -quotient : quotient);
}

int64_t __moddi3(int64_t dividend, int64_t divisor)
{
    uint64_t remainder = __umoddi3(magnitude(dividend), magnitude(divisor));
    return (int64_t)(dividend < 0 ? -remainder : remainder);
}

int64_t __divmoddi4(int64_t dividend, int64_t divisor, int64_t *remainder)
{
    *remainder = __moddi3(dividend, divisor);
    return __divdi3(dividend, divisor);
}
