/* Out of memory. Memory is promised freely, so when it really runs out, someone has to go. */
#pragma once

#include <stdbool.h>

/* Kills the process with the largest footprint, and sleeps until it has given its memory back.
 * True means "try again". False means that the caller is to die, or that only the shell is left. */
bool oom_make_room(void);
