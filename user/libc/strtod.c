/* Decimal fractions from text. The work is done in long double, whose eleven spare bits nearly
 * always give the closest double. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define EXPONENT_MAX 100000 /* far past where every value is 0 or infinite */
#define ENOUGH       1e30L  /* later digits are too small to change the value */

static bool skip_word(const char **text, const char *word)
{
    if (strncasecmp(*text, word, strlen(word)) != 0)
        return false;
    *text += strlen(word);
    return true;
}

static long double scale(long double value, long exponent)
{
    long double power = 1, square = 10;
    for (long rest = labs(exponent); rest > 0 && value != 0; rest /= 2, square *= square)
        if (rest % 2)
            power *= square;
    return exponent < 0 ? value / power : value * power;
}

static long read_exponent(const char **text)
{
    const char *at = *text;
    if (tolower(at[0]) != 'e' || !isdigit(at[at[1] == '-' || at[1] == '+' ? 2 : 1]))
        return 0;
    long exponent = strtol(at + 1, (char **)text, 10);
    if (exponent < -EXPONENT_MAX)
        return -EXPONENT_MAX;
    return exponent > EXPONENT_MAX ? EXPONENT_MAX : exponent;
}

static long double read_magnitude(const char **text)
{
    if (skip_word(text, "infinity") || skip_word(text, "inf"))
        return INFINITY;
    if (skip_word(text, "nan"))
        return NAN;
    if (!isdigit((*text)[**text == '.']))
        return 0;
    long double digits = 0;
    long exponent = 0;
    for (bool fraction = false; isdigit(**text) || (**text == '.' && !fraction); ++*text) {
        if (**text == '.') {
            fraction = true;
        } else if (digits < ENOUGH) {
            digits = digits * 10 + (**text - '0');
            exponent -= fraction;
        } else {
            exponent += !fraction;
        }
    }
    long double value = scale(digits, exponent + read_exponent(text));
    if (isinf(value) || (value == 0 && digits != 0))
        errno = ERANGE;
    return value;
}

long double strtold(const char *text, char **end)
{
    const char *next = text;
    while (isspace(*next))
        next++;
    bool negative = *next == '-';
    next += *next == '-' || *next == '+';
    const char *digits = next;
    long double value = read_magnitude(&next);
    if (end)
        *end = (char *)(next > digits ? next : text);
    return negative && next > digits ? -value : value;
}

static void check_range(long double exact, long double rounded)
{
    if ((isinf(rounded) && !isinf(exact)) || (rounded == 0 && exact != 0))
        errno = ERANGE;
}

double strtod(const char *text, char **end)
{
    long double exact = strtold(text, end);
    volatile double rounded = (double)exact; /* the x87 rounds only when it stores */
    check_range(exact, rounded);
    return rounded;
}

float strtof(const char *text, char **end)
{
    long double exact = strtold(text, end);
    volatile float rounded = (float)exact;
    check_range(exact, rounded);
    return rounded;
}

double atof(const char *text)
{
    return strtod(text, NULL);
}
