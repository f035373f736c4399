/* A first touch is a minor fault, and a child's are counted once it has been waited for. */
#include <sys/resource.h>

#include "support.h"

static long minor_faults(int who)
{
    struct rusage usage;
    MUST(getrusage(who, &usage) == 0);
    return usage.ru_minflt;
}

int main(void)
{
    long before = minor_faults(RUSAGE_SELF);
    char *memory = map_filled(MANY, PRIVATE, 1);
    SHOW(minor_faults(RUSAGE_SELF) - before >= MANY);
    before = minor_faults(RUSAGE_CHILDREN);
    pid_t child = spawn();
    if (child == 0)
        _exit(minor_faults(RUSAGE_SELF) >= MANY || !map_filled(MANY, PRIVATE, 2));
    finish(child);
    SHOW(minor_faults(RUSAGE_CHILDREN) - before >= MANY);
    SHOW(getrusage(99, &(struct rusage){.ru_minflt = 0}));
    check(memory, 0, MANY, 1);
    return 0;
}
