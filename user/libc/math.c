/* Mathematics, by the x87's own instructions. These do not set errno. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define LN_2       0.693147180559945309417232121458176568L
#define LOG10_2    0.301029995663981195213738894724493027L
#define ALL_WHOLE  0x1p52 /* no double from here up has a fraction */
#define INCOMPLETE 0x400  /* status word: fprem has more to do */

/* The x87 works in long double, and rounds only when it stores. */
static double narrow(long double value)
{
    volatile double stored = (double)value;
    return stored;
}

double fabs(double x)
{
    return signbit(x) ? -x : x;
}

double fmin(double x, double y)
{
    return x < y || isnan(y) ? x : y;
}

double fmax(double x, double y)
{
    return x > y || isnan(y) ? x : y;
}

double trunc(double x)
{
    if (!(fabs(x) < ALL_WHOLE))
        return x;
    double whole = (double)(int64_t)fabs(x);
    return signbit(x) ? -whole : whole;
}

double floor(double x)
{
    return trunc(x) > x ? trunc(x) - 1 : trunc(x);
}

double ceil(double x)
{
    return -floor(-x);
}

double round(double x)
{
    if (!(fabs(x - trunc(x)) >= 0.5))
        return trunc(x);
    return trunc(x) + (x < 0 ? -1 : 1);
}

long lround(double x)
{
    return (long)round(x);
}

double fmod(double x, double y)
{
    long double rest = x;
    __asm__("1: fprem; fnstsw; test %2, %%ax; jnz 1b"
            : "+t"(rest)
            : "u"((long double)y), "i"(INCOMPLETE)
            : "eax", "cc");
    return narrow(rest);
}

static long double root(long double x)
{
    __asm__("fsqrt" : "+t"(x));
    return x;
}

double sqrt(double x)
{
    return narrow(root(x));
}

float sqrtf(float x)
{
    return (float)sqrt(x);
}

double hypot(double x, double y)
{
    return narrow(root((long double)x * x + (long double)y * y));
}

static long double times_log2(long double factor, long double x)
{
    __asm__("fyl2x" : "+t"(x) : "u"(factor) : "st(1)");
    return x;
}

double log(double x)
{
    return narrow(times_log2(LN_2, x));
}

double log2(double x)
{
    return narrow(times_log2(1, x));
}

double log10(double x)
{
    return narrow(times_log2(LOG10_2, x));
}

static long double scale(long double x, long double twos)
{
    __asm__("fscale" : "+t"(x) : "u"(twos));
    return x;
}

double ldexp(double x, int exponent)
{
    return narrow(scale(x, exponent));
}

static double two_to(long double power)
{
    if (isinf(power))
        return power > 0 ? INFINITY : 0;
    long double whole = power;
    __asm__("frndint" : "+t"(whole));
    long double fraction = power - whole;
    __asm__("f2xm1" : "+t"(fraction));
    return narrow(scale(fraction + 1, whole));
}

double exp2(double x)
{
    return two_to(x);
}

double exp(double x)
{
    return two_to(x / LN_2);
}

/* By squaring, so that small whole powers are exact. */
static double whole_power(long double x, int power)
{
    long double product = 1;
    for (int rest = power; rest != 0; rest /= 2, x *= x)
        if (rest % 2)
            product *= x;
    return narrow(power < 0 ? 1 / product : product);
}

double pow(double x, double y)
{
    bool whole = y == trunc(y);
    if (whole && fabs(y) <= 64)
        return whole_power(x, (int)y);
    if (x == 1)
        return 1;
    double size = two_to(times_log2(y, whole ? fabs(x) : x));
    return whole && x < 0 && fabs(fmod(y, 2)) == 1 ? -size : size;
}

static long double sine(long double x)
{
    __asm__("fsin" : "+t"(x));
    return x;
}

static long double cosine(long double x)
{
    __asm__("fcos" : "+t"(x));
    return x;
}

double sin(double x)
{
    return narrow(sine(x));
}

double cos(double x)
{
    return narrow(cosine(x));
}

double tan(double x)
{
    return narrow(sine(x) / cosine(x));
}

/* GCC calls this for a sine and a cosine of the same angle. */
void sincos(double x, double *sin_x, double *cos_x)
{
    *sin_x = sin(x);
    *cos_x = cos(x);
}

static double angle(long double y, long double x)
{
    __asm__("fpatan" : "+t"(x) : "u"(y) : "st(1)");
    return narrow(x);
}

double atan2(double y, double x)
{
    return angle(y, x);
}

double atan(double x)
{
    return angle(x, 1);
}

double asin(double x)
{
    return angle(x, root((1.0L - x) * (1.0L + x)));
}

double acos(double x)
{
    return angle(root((1.0L - x) * (1.0L + x)), x);
}
