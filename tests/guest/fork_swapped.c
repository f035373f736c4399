/* Forks pages that are mostly on the disk, and counts what that reads and how many slots it takes.
 */
#include "tests/posix/support.h"
#include "user/support/demo.h"

#define PAGES 1024

static long major_faults(void)
{
    struct rusage usage;
    MUST(syscall(SYS_getrusage, RUSAGE_SELF, &usage) == 0);
    return usage.ru_majflt;
}

int main(void)
{
    char *memory = map_filled(PAGES, PRIVATE, 1);
    struct vmstat before = read_vmstat();
    pid_t child = spawn();
    if (child == 0) {
        struct vmstat after = read_vmstat();
        printf("swapped=%u reads=%u new_slots=%u\n", region_at(memory).swapped,
               after.swap_ins - before.swap_ins, before.free_slots - after.free_slots);
        verify(memory, 0, PAGES, 1);
        printf("major_faults=%ld\n", major_faults());
        return 0;
    }
    finish(child);
    return 0;
}
