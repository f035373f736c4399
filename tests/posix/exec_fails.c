/* A failed execv leaves the caller as it was. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1), *arguments[] = {"text", NULL};
    int fd = open("text", O_CREAT | O_WRONLY, 0700);
    MUST(write(fd, "not a program\n", 14) == 14 && close(fd) == 0);
    SHOW(execv("text", arguments));
    SHOW(unlink("text"));
    SHOW(execv("text", arguments));
    SHOW(execv("", arguments));
    check(memory, 0, MANY, 1);
    return 0;
}
