/* printf's floating-point conversions. A binary fraction has a finite decimal form, so we work out
 * every digit and then round, and the result is exact. */
#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "lib/format_field.h"

#define DEFAULT_PRECISION 6
#define DIGITS_MAX        11520 /* in 2^64 x 5^16445, the longest that a long double needs */
#define EXPONENT_BIAS     16383
#define FACTOR_MAX        (UINT32_MAX / 10)

/* The x87's long double: mantissa x 2^(exponent - EXPONENT_BIAS - 63). */
union extended {
    long double value;
    struct {
        uint64_t mantissa;
        uint16_t exponent : 15;
    };
};

/* digits[i] counts units of 10^(scale + i). Zero has no digits. */
struct decimal {
    int count, scale;
    uint8_t digits[DIGITS_MAX];
};

static void multiply_by_power(struct decimal *number, uint32_t base, int power)
{
    while (power > 0) {
        uint32_t factor = 1, carry = 0;
        for (; power > 0 && factor <= FACTOR_MAX / base; power--)
            factor *= base;
        for (int i = 0; i < number->count; i++, carry /= 10) {
            carry += number->digits[i] * factor;
            number->digits[i] = carry % 10;
        }
        for (; carry > 0; carry /= 10)
            number->digits[number->count++] = carry % 10;
    }
}

static void to_decimal(struct decimal *number, union extended binary)
{
    int twos = binary.mantissa ? (binary.exponent ? binary.exponent : 1) - EXPONENT_BIAS - 63 : 0;
    number->count = 0;
    for (uint64_t rest = binary.mantissa; rest > 0; rest /= 10)
        number->digits[number->count++] = rest % 10;
    number->scale = twos < 0 ? twos : 0; /* a half is five tenths */
    multiply_by_power(number, twos < 0 ? 5 : 2, twos < 0 ? -twos : twos);
}

/* A place is a power of ten: 0 for the units, -1 for the tenths. */
static int digit_at(const struct decimal *number, int place)
{
    int index = place - number->scale;
    return index >= 0 && index < number->count ? number->digits[index] : 0;
}

static int highest_place(const struct decimal *number)
{
    return number->count > 0 ? number->scale + number->count - 1 : 0;
}

/* Rounds so that `place` is the last one that matters. A tie goes to the even digit. */
static void round_at(struct decimal *number, int place)
{
    bool tie_goes_up = digit_at(number, place) % 2;
    for (int below = number->scale; below < place - 1; below++)
        tie_goes_up |= digit_at(number, below) != 0;
    if (digit_at(number, place - 1) + tie_goes_up <= 5)
        return;
    int index = place - number->scale;
    for (; index < number->count && number->digits[index] == 9; index++)
        number->digits[index] = 0;
    if (index == number->count)
        number->digits[number->count++] = 0;
    number->digits[index]++;
}

/* Puts the digits down to place `units`, a point, `decimals` more digits, and the suffix. */
static void put_digits(const struct format_field *field, const char *sign,
                       const struct decimal *number, int units, int decimals, const char *suffix)
{
    int first = highest_place(number) > units ? highest_place(number) : units;
    bool point = decimals > 0 || field->alternate;
    int padding = format_begin(field, sign, first - units + 1 + point + decimals + strlen(suffix));
    for (int place = first; place >= units - decimals; place--) {
        format_repeat(field, (char)('0' + digit_at(number, place)), 1);
        if (place == units && point)
            format_put(field, ".", 1);
    }
    format_put(field, suffix, strlen(suffix));
    format_repeat(field, ' ', padding);
}

static void put_decimal(const struct format_field *field, const char *sign, long double value)
{
    struct decimal number;
    to_decimal(&number, (union extended){value});
    int style = tolower(field->letter);
    int decimals = field->precision < 0 ? DEFAULT_PRECISION : field->precision;
    if (style == 'g' && decimals > 0)
        decimals--; /* its precision counts the digit before the point */
    round_at(&number, (style == 'f' ? 0 : highest_place(&number)) - decimals);

    int exponent = highest_place(&number);
    bool scientific = style == 'e' || (style == 'g' && (exponent < -4 || exponent > decimals));
    int units = scientific ? exponent : 0;
    if (style == 'g') {
        decimals -= exponent - units;
        while (!field->alternate && decimals > 0 && digit_at(&number, units - decimals) == 0)
            decimals--;
    }
    char suffix[sizeof "e-2147483648"] = "";
    if (scientific)
        snprintf(suffix, sizeof suffix, "%c%+03d", isupper(field->letter) ? 'E' : 'e', exponent);
    put_digits(field, sign, &number, units, decimals, suffix);
}

static void put_word(const struct format_field *field, const char *sign, char *word)
{
    for (char *letter = word; *letter && isupper(field->letter); letter++)
        *letter = (char)toupper(*letter);
    int padding = format_begin(field, sign, strlen(word));
    format_put(field, word, strlen(word));
    format_repeat(field, ' ', padding);
}

/* %a, always with as many digits as the value needs. */
static void put_hexadecimal(const struct format_field *field, const char *sign,
                            union extended binary)
{
    char word[sizeof "0x1.0123456789abcdefp-2147483648"];
    uint64_t fraction = binary.mantissa << 1;
    int length = snprintf(word, sizeof word, "0x%d.", (int)(binary.mantissa >> 63)) - !fraction;
    for (; fraction; fraction <<= 4)
        word[length++] = "0123456789abcdef"[fraction >> 60];
    int exponent = binary.mantissa ? (binary.exponent ? binary.exponent : 1) - EXPONENT_BIAS : 0;
    snprintf(word + length, sizeof word - length, "p%+d", exponent);
    put_word(field, sign, word);
}

void format_float(struct format_field *field, va_list *args)
{
    long double value = field->long_double ? va_arg(*args, long double) : va_arg(*args, double);
    const char *sign = signbit(value) ? "-" : field->plus;
    if (isfinite(value) && tolower(field->letter) != 'a') {
        put_decimal(field, sign, value);
        return;
    }
    field->zeros = false;
    if (isfinite(value))
        put_hexadecimal(field, sign, (union extended){value});
    else
        put_word(field, sign, isnan(value) ? (char[]){"nan"} : (char[]){"inf"});
}
