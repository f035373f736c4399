/* What programs that time their own paging use. */
#include <malloc.h>
#include <sys/param.h>
#include <sys/time.h>
#include <time.h>

#include "support.h"

int main(void)
{
    unsigned seed = 7;
    for (int i = 0; i < 3; i++)
        SHOW(rand_r(&seed));
    srand48(42);
    SHOW(lrand48());
    printf("%.17g\n", drand48());

    struct timeval start = {1, 900000}, end = {3, 100000}, span;
    timersub(&end, &start, &span);
    SHOW(span.tv_sec * 1000000 + span.tv_usec);
    timeradd(&start, &span, &span);
    SHOW(span.tv_sec * 1000000 + span.tv_usec);
    struct timespec resolution;
    SHOW(clock_getres(CLOCK_MONOTONIC, &resolution) == 0 && resolution.tv_nsec > 0);
    SHOW(clock_getres(1000, &resolution));
    SHOW(MIN(2, 3) + MAX(20, 30));

    char *memory = memalign(PAGE, PAGE);
    SHOW((uintptr_t)memory % PAGE);
    SHOW(posix_madvise(memory, PAGE, POSIX_MADV_SEQUENTIAL));
    SHOW(posix_madvise(memory + 1, PAGE, POSIX_MADV_WILLNEED));
    memory[0] = 5;
    SHOW(posix_madvise(memory, PAGE, POSIX_MADV_DONTNEED));
    SHOW(memory[0]);
    return 0;
}
