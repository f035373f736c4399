#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "user/support/demo.h"

static const char usage[] = "usage: cat [FILE...]\n"
                            "Prints the files. With none, or for -, it copies its input.\n";

static bool copy(int fd)
{
    static char buffer[BUFSIZ];
    ssize_t size;
    while ((size = read(fd, buffer, sizeof buffer)) > 0)
        if (fwrite(buffer, size, 1, stdout) != 1 || fflush(stdout) == EOF)
            err(EXIT_FAILURE, "cannot write");
    return size == 0;
}

static bool print_file(const char *name)
{
    int fd = strcmp(name, "-") == 0 ? dup(STDIN_FILENO) : open(name, O_RDONLY);
    bool copied = fd >= 0 && copy(fd);
    if (!copied)
        warn("%s", name);
    if (fd >= 0)
        close(fd);
    return copied;
}

int main(int argc, char **argv)
{
    char **names = parse_flags(argc, argv, usage, NULL, ANY_NUMBER);
    bool all_copied = *names || print_file("-");
    for (; *names; names++)
        all_copied &= print_file(*names);
    return all_copied ? EXIT_SUCCESS : EXIT_FAILURE;
}
