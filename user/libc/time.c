/* Clocks and sleeping. */
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#define US_PER_SECOND 1000000
#define NS_PER_US     1000

int clock_gettime(clockid_t clock, struct timespec *now)
{
    return syscall(SYS_clock_gettime, clock, now);
}

int clock_getres(clockid_t clock, struct timespec *resolution)
{
    if (clock_gettime(clock, &(struct timespec){0}) < 0)
        return -1;
    if (resolution)
        *resolution = (struct timespec){.tv_nsec = NS_PER_US};
    return 0;
}

int nanosleep(const struct timespec *duration, struct timespec *left)
{
    return syscall(SYS_nanosleep, duration, left);
}

unsigned sleep(unsigned seconds)
{
    struct timespec left = {.tv_sec = (time_t)seconds};
    return nanosleep(&left, &left) == 0 ? 0 : left.tv_sec;
}

int usleep(useconds_t us)
{
    struct timespec duration = {(time_t)(us / US_PER_SECOND),
                                (long)(us % US_PER_SECOND * NS_PER_US)};
    return nanosleep(&duration, NULL);
}

int gettimeofday(struct timeval *now, void *zone)
{
    (void)zone;
    struct timespec exact;
    if (clock_gettime(CLOCK_REALTIME, &exact) < 0)
        return -1;
    *now = (struct timeval){exact.tv_sec, exact.tv_nsec / NS_PER_US};
    return 0;
}

time_t time(time_t *copy)
{
    struct timeval now;
    if (gettimeofday(&now, NULL) < 0)
        return -1;
    if (copy)
        *copy = now.tv_sec;
    return now.tv_sec;
}

clock_t clock(void)
{
    struct timespec used;
    if (clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used) < 0)
        return -1;
    return (clock_t)((unsigned long)used.tv_sec * US_PER_SECOND + used.tv_nsec / NS_PER_US);
}

double difftime(time_t later, time_t earlier)
{
    return (double)later - earlier;
}

void timeradd(const struct timeval *a, const struct timeval *b, struct timeval *sum)
{
    long us = a->tv_usec + b->tv_usec;
    *sum = (struct timeval){a->tv_sec + b->tv_sec + us / US_PER_SECOND, us % US_PER_SECOND};
}

void timersub(const struct timeval *a, const struct timeval *b, struct timeval *difference)
{
    timeradd(a, &(struct timeval){-b->tv_sec - 1, US_PER_SECOND - b->tv_usec}, difference);
}
