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
