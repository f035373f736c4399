/* Integers from text. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

#define BASE_MAX 36

struct integer {
    unsigned long long magnitude;
    bool negative, overflowed;
};

static int digit_value(char symbol)
{
    if (isdigit(symbol))
        return symbol - '0';
    return isalpha(symbol) ? tolower(symbol) - 'a' + 10 : BASE_MAX;
}

/* Skips any 0x, and returns the base that the digits are in. */
static int read_base(const char **text, int base)
{
    const char *at = *text;
    if ((base == 0 || base == 16) && at[0] == '0' && tolower(at[1]) == 'x' && isxdigit(at[2])) {
        *text += 2;
        return 16;
    }
    if (base == 0)
        return at[0] == '0' ? 8 : 10;
    if (base >= 2 && base <= BASE_MAX)
        return base;
    errno = EINVAL;
    return 0;
}

static struct integer read_integer(const char *text, char **end, int base)
{
    const char *next = text;
    while (isspace(*next))
        next++;
    struct integer number = {.negative = *next == '-'};
    next += *next == '-' || *next == '+';
    base = read_base(&next, base);
    const char *digits = next;
    for (unsigned long long *sum = &number.magnitude; digit_value(*next) < base; next++) {
        number.overflowed |= __builtin_mul_overflow(*sum, (unsigned)base, sum);
        number.overflowed |= __builtin_add_overflow(*sum, (unsigned)digit_value(*next), sum);
    }
    if (end)
        *end = (char *)(next > digits ? next : text);
    return number;
}

static unsigned long long unsigned_up_to(unsigned long long limit, struct integer number)
{
    if (!number.overflowed && number.magnitude <= limit)
        return number.negative ? -number.magnitude : number.magnitude;
    errno = ERANGE;
    return limit;
}

static long long signed_up_to(long long limit, struct integer number)
{
    if (!number.overflowed && number.magnitude <= (unsigned long long)limit + number.negative)
        return (long long)(number.negative ? -number.magnitude : number.magnitude);
    errno = ERANGE;
    return number.negative ? -limit - 1 : limit;
}

long strtol(const char *text, char **end, int base)
{
    return (long)signed_up_to(LONG_MAX, read_integer(text, end, base));
}

long long strtoll(const char *text, char **end, int base)
{
    return signed_up_to(LLONG_MAX, read_integer(text, end, base));
}

unsigned long strtoul(const char *text, char **end, int base)
{
    return (unsigned long)unsigned_up_to(ULONG_MAX, read_integer(text, end, base));
}

unsigned long long strtoull(const char *text, char **end, int base)
{
    return unsigned_up_to(ULLONG_MAX, read_integer(text, end, base));
}

int atoi(const char *text)
{
    return strtol(text, NULL, 10);
}

long atol(const char *text)
{
    return strtol(text, NULL, 10);
}

long long atoll(const char *text)
{
    return strtoll(text, NULL, 10);
}
