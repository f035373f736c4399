/* rand gives glibc's numbers, qsort orders them, and bsearch finds them. */
#include "support.h"

static int ascending(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

int main(void)
{
    SHOW(rand());
    const unsigned seeds[] = {0, 42, 2147483647, 4000000000u};
    for (int i = 0; i < 4; i++) {
        srand(seeds[i]);
        SHOW(rand());
    }
    int numbers[1001], absent = -1;
    for (int i = 0; i < 1001; i++)
        numbers[i] = rand() % 5000;
    qsort(numbers, 0, sizeof *numbers, ascending);
    qsort(numbers, 1001, sizeof *numbers, ascending);
    for (int i = 0; i < 1001; i++) {
        MUST(bsearch(&numbers[i], numbers, 1001, sizeof *numbers, ascending) != NULL);
        printf("%d%c", numbers[i], i % 20 ? ' ' : '\n');
    }
    SHOW(bsearch(&absent, numbers, 1001, sizeof *numbers, ascending) == NULL);
    return 0;
}
