/* Every process forks until it cannot. All stay alive until then, so the table must fill. */
#include "tests/posix/support.h"

int main(void)
{
    int refusals[2], release[2];
    MUST(pipe(refusals) == 0 && pipe(release) == 0);
    pid_t first = getpid();
    while (fork() >= 0)
        continue;
    char error = (char)errno;
    MUST(write(refusals[1], &error, 1) == 1);
    close(refusals[1]);
    if (getpid() == first) {
        int processes = 0, met_eagain = 0;
        for (; read(refusals[0], &error, 1) == 1; processes++)
            met_eagain += error == EAGAIN;
        printf("processes=%d met_eagain=%d\n", processes, met_eagain);
    }
    close(release[1]);
    MUST(read(release[0], &error, 1) == 0);
    while (wait(NULL) > 0)
        continue;
    return 0;
}
