/* Floating point prints exactly, with ties going to the even digit. */
#include <math.h>

#include "support.h"

int main(void)
{
    const char *formats[] = {"%f",   "%.0f",  "%.2f", "%#.0f", "%012.3f", "%-+9.1f", "%e",
                             "%.0E", "%.20e", "%g",   "%.0g",  "%.3G",    "%.17g",   "%a"};
    const double values[] = {
        0.0,      -0.0,     0.5,    1.5,           2.5,      0.125,  0.375, 0.1,
        -9.9999,  0.05,     0.0001, 0.00009999999, 999999.5, 100000, 1e21,  1.7976931348623157e308,
        2.3e-308, INFINITY, NAN};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        for (size_t j = 0; j < sizeof values / sizeof *values; j++)
            printf("|%d ", printf(formats[i], values[j]));
        putchar('\n');
    }
    for (int i = 0; i < 100; i++) {
        int exponent = rand() % 120 - 90;
        volatile double value = ldexp(rand(), exponent);
        int precision = rand() % 20;
        printf("%.*f %.*e %.*g\n", precision, value, precision, value, precision, value);
    }
    printf("%g %#g %Lf\n", 5e-324, 1.5, 2.25L);
    return 0;
}
