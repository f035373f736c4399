#pragma once

#include <time.h>

int gettimeofday(struct timeval *now, void *zone);
void timeradd(const struct timeval *a, const struct timeval *b, struct timeval *sum);
void timersub(const struct timeval *a, const struct timeval *b, struct timeval *difference);
