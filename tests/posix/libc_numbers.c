/* Numbers from text: bases, ends, and what is out of range. */
#include "support.h"

int main(void)
{
    const char *integers[] = {"0",
                              " +12x",
                              "-0x1F",
                              "0x",
                              "0777",
                              "z",
                              "",
                              "-",
                              "9223372036854775807",
                              "9223372036854775808",
                              "-9223372036854775808",
                              "-9223372036854775809",
                              "18446744073709551616"};
    const int bases[] = {0, 10, 16, 36};
    char *end;
    for (size_t i = 0; i < 4 * sizeof integers / sizeof *integers; i++) {
        errno = 0;
        long long value = strtoll(integers[i / 4], &end, bases[i % 4]);
        printf("%lld [%s] %d ", value, end, errno);
        printf("%llu\n", strtoull(integers[i / 4], NULL, bases[i % 4]));
    }
    const char *reals[] = {"1.5",
                           " -.25e2x",
                           "1e",
                           "1e+",
                           ".",
                           "0.1",
                           "3.14159265358979323846",
                           "1e400",
                           "1e-400",
                           "-inf",
                           "NaN",
                           "123456789012345678901234567890123456",
                           "0e999999"};
    for (size_t i = 0; i < sizeof reals / sizeof *reals; i++) {
        errno = 0;
        double value = strtod(reals[i], &end);
        printf("%.17g [%s] %d\n", value, end, errno);
    }
    SHOW(atoi(" -17 apples"));
    return 0;
}
