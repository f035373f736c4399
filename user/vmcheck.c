#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "user/support/demo.h"

static const char usage[] =
    "usage: vmcheck\n"
    "Has the kernel check its frames, page tables, reference counts, pins and swap\n"
    "slots against each other. If an invariant is broken, it panics and names it.\n";

int main(int argc, char **argv)
{
    parse_flags(argc, argv, usage, NULL, 0);
    if (vm_check() < 0)
        err(EXIT_FAILURE, "cannot run the checker");
    puts("vmcheck: every invariant holds");
    return EXIT_SUCCESS;
}
