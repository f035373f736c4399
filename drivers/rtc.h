/* The battery-backed calendar. */
#pragma once

#include <stdint.h>

/* Seconds since 1970, for a clock that keeps UTC in the years 2000 to 2099. */
uint32_t rtc_now(void);
