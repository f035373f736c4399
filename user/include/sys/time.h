#pragma once

#include <time.h>

int gettimeofday(struct timeval *now, void *zone);
