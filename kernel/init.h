/* The first process, and the end of the last. */
#pragma once

/* Runs the shell as pid 1. */
_Noreturn void init_start(void);

/* The shell has exited with this wait status: ends everything else, checks, and powers off. */
_Noreturn void shut_down(int status);
