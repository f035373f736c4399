#pragma once

#include <sys/types.h>

#define CLOCKS_PER_SEC 1000000L

int clock_gettime(clockid_t clock, struct timespec *now);
int clock_getres(clockid_t clock, struct timespec *resolution);
int nanosleep(const struct timespec *duration, struct timespec *left);
time_t time(time_t *copy);
clock_t clock(void);
double difftime(time_t later, time_t earlier);
