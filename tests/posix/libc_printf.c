/* printf's integers, strings, flags and lengths. */
#include <inttypes.h>
#include <limits.h>

#include "support.h"

int main(void)
{
    const char *formats[] = {"%d", "%5d", "%-5d", "%05d",  "%+d", "% d", "%.3d", "%8.3d", "%.0d",
                             "%u", "%x",  "%#X",  "%#08x", "%o",  "%#o", "%hhd", "%hu",   "%-+6i"};
    const int values[] = {0, 7, -42, 255, 70000, INT_MAX, INT_MIN};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        for (size_t j = 0; j < sizeof values / sizeof *values; j++)
            printf("|%d ", printf(formats[i], values[j]));
        putchar('\n');
    }
    printf("%lld %llu %llx %" PRId64 " %zu %ld\n", LLONG_MIN, ULLONG_MAX, 1ULL << 40, INT64_C(-5),
           sizeof(char), -9L);
    printf("[%s] [%6s] [%-6s] [%.2s] [%*.*s] [%*c] 100%%\n", "abc", "abc", "abc", "abc", 4, 1,
           "abc", -3, 'x');
    printf("%p %p\n", (void *)0x1234, NULL);
    char small[4];
    volatile int big = 123456;
    SHOW(snprintf(small, sizeof small, "%d", big));
    SHOW(snprintf(NULL, 0, "%s", small));
    return 0;
}
