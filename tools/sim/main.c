/* secondhand-sim: the kernel's policies, run on a model of the MMU. */
#include <stdio.h>
#include <string.h>

#include "mm/pool.h"

int main(int argc, char **argv)
{
    if (argc != 2 || strcmp(argv[1], "--list-policies") != 0) {
        fputs("usage: secondhand-sim --list-policies\n", stderr);
        return 2;
    }
    for (unsigned i = 0; policy_at(i); i++)
        puts(policy_at(i)->name);
    return 0;
}
