/* A signal ends a process whatever it is doing, unless Linux ignores it by default. */
#include "support.h"

int main(void)
{
    int never[2];
    MUST(pipe(never) == 0);
    const int signals[] = {SIGTERM, SIGKILL, SIGUSR1, SIGALRM};
    for (int i = 0; i < 4; i++) {
        pid_t child = spawn();
        while (child == 0) {
            if (i == 0)
                await_token(never);
            else if (i == 1)
                sleep(100);
            else if (i == 2)
                pause();
        }
        usleep(2000);
        SHOW(kill(child, 0));
        SHOW(kill(child, SIGCHLD));
        SHOW(kill(child, 1000));
        SHOW(kill(child, signals[i]));
        finish(child);
        SHOW(kill(child, 0));
    }
    return 0;
}
