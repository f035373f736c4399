#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/address.h"
#include "user/support/demo.h"

static const char usage[] =
    "usage: pmap [PID]\n"
    "Shows the regions of a process, by default the shell's. Counts are 4 KiB pages.\n"
    "  MODE      read, write, execute, and private or shared\n"
    "  RESIDENT  in a frame\n"
    "  SHARED    mapped by somebody else too, whether resident or swapped\n"
    "  SWAPPED   on the swap disk alone\n";

static void print_counts(uint32_t pages, const struct region_info *region)
{
    printf(" %8u %8u %8u %8u %s\n", pages, region->resident, region->shared, region->swapped,
           region->name);
}

static void print_range(const struct region_info *region)
{
    printf("0x%08x 0x%08x %c%c%c%c", region->start, region->end,
           region->prot & PROT_READ ? 'r' : '-', region->prot & PROT_WRITE ? 'w' : '-',
           region->prot & PROT_EXEC ? 'x' : '-', region->flags & MAP_SHARED ? 's' : 'p');
}

int main(int argc, char **argv)
{
    const char *operand = *parse_flags(argc, argv, usage, NULL, 1);
    pid_t pid = operand ? (pid_t)parse_number("the pid", operand, 1, INT32_MAX) : getppid();
    struct region_info region, total = {.name = "in all"};
    if (vm_region_info(pid, 0, &region) < 0 && errno != ENOENT)
        err(EXIT_FAILURE, "%d", pid);

    uint32_t total_pages = 0;
    puts("START      END        MODE    PAGES RESIDENT   SHARED  SWAPPED NAME");
    for (uint32_t i = 0; vm_region_info(pid, i, &region) == 0; i++) {
        uint32_t pages = (region.end - region.start) / PAGE_SIZE;
        print_range(&region);
        print_counts(pages, &region);
        total_pages += pages;
        total.resident += region.resident;
        total.shared += region.shared;
        total.swapped += region.swapped;
    }
    printf("%26s", "");
    print_counts(total_pages, &total);
    return EXIT_SUCCESS;
}
