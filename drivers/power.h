/* Turning the machine off. */
#pragma once

/* With its isa-debug-exit device, QEMU exits with twice this plus one: 33, 35 or 37. */
enum outcome { OUTCOME_SUCCESS = 16, OUTCOME_FAILURE = 17, OUTCOME_PANIC = 18 };

/* Without that device, only success cuts the power, so that an error stays on the screen. */
_Noreturn void power_off(enum outcome outcome);
