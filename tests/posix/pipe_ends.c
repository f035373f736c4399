/* What each end of a pipe allows, and what happens when the other closes. */
#include <sys/stat.h>

#include "support.h"

int main(void)
{
    int channel[2];
    char text[8] = "";
    struct stat status;
    MUST(pipe(channel) == 0 && fstat(channel[0], &status) == 0);
    SHOW(S_ISFIFO(status.st_mode));
    SHOW(isatty(channel[0]));
    SHOW(write(channel[0], "x", 1));
    SHOW(read(channel[1], text, 1));
    SHOW(lseek(channel[0], 0, SEEK_SET));
    SHOW(ftruncate(channel[1], 0));
    SHOW(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, channel[0], 0));
    SHOW(read(channel[0], text, 0));
    SHOW(write(channel[1], "abc", 3));
    SHOW(close(channel[1]));
    SHOW(read(channel[0], text, sizeof text));
    SHOW(read(channel[0], text, sizeof text));
    MUST(pipe(channel) == 0 && close(channel[0]) == 0);
    pid_t child = spawn();
    if (child == 0)
        exit((int)write(channel[1], "x", 1));
    finish(child);
    return 0;
}
