/* Time. The PIT interrupts, but a busy host loses its ticks, so the clock is the TSC. */
#pragma once

#include <stdint.h>

#define TICKS_PER_SECOND 100
#define MICROSECONDS     1000000u /* in a second */

void timer_init(void);

/* Microseconds since timer_init. */
uint64_t timer_now(void);
