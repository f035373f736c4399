/* Sleeping takes at least as long as was asked, and uses little CPU time. */
#include <sched.h>
#include <time.h>

#include "support.h"

static double seconds(clockid_t clock)
{
    struct timespec now;
    MUST(clock_gettime(clock, &now) == 0 && now.tv_nsec >= 0 && now.tv_nsec < 1000000000);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int main(void)
{
    double start = seconds(CLOCK_MONOTONIC), cpu = seconds(CLOCK_PROCESS_CPUTIME_ID);
    SHOW(nanosleep(&(struct timespec){0, 25000000}, NULL));
    cpu = seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu;
    double elapsed = seconds(CLOCK_MONOTONIC) - start;
    SHOW(elapsed >= 0.025);
    SHOW(cpu < elapsed);
    SHOW(nanosleep(&(struct timespec){0, 0}, NULL));
    SHOW(nanosleep(&(struct timespec){0, 1000000000}, NULL));
    SHOW(nanosleep(&(struct timespec){-1, 0}, NULL));
    SHOW(clock_gettime(1000, &(struct timespec){0, 0}));
    SHOW(sched_yield());
    return 0;
}
