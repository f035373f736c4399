/* One 4 MiB page against 1,024 small ones: fewer faults and no page table, but all or nothing. */
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "lib/address.h"
#include "user/support/demo.h"

#define KIB 1024

/* Far from everything else, so that the range shares no page table. */
#define ADDRESS ((volatile char *)(128 * HUGE_PAGE_SIZE))

static const char usage[] =
    "usage: hugepage\n"
    "Uses 4 MiB of memory as small pages and as one huge page, and compares them.\n";

static void map_range(bool huge)
{
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE | (huge ? MAP_HUGETLB : 0);
    if (mmap((void *)ADDRESS, HUGE_PAGE_SIZE, PROT_READ | PROT_WRITE, flags, -1, 0) != MAP_FAILED)
        return;
    warn("cannot map 4 MiB");
    errx(EXIT_FAILURE, "a huge page needs 4 MiB of aligned RAM outside FRAMES: raise MEM");
}

/* Keeps faults on our own code and stack out of the counts, if there are frames enough. */
static void pin_ourselves(void)
{
    extern const char text_start[], etext[];
    char here = 0;
    mlock(&here, 1);
    mlock(text_start, (vaddr_t)etext - (vaddr_t)text_start);
}

static uint32_t faults_to_write(uint32_t bytes)
{
    uint32_t before = faults_so_far();
    for (uint32_t offset = 0; offset < bytes; offset += PAGE_SIZE)
        ADDRESS[offset] = 1;
    return faults_so_far() - before;
}

static void measure(const char *use, uint32_t bytes, bool huge)
{
    uint32_t tables_before = read_vmstat().page_tables;
    map_range(huge);
    uint32_t faults = faults_to_write(bytes);
    int tables = (int)(read_vmstat().page_tables - tables_before);
    struct region_info region = region_at((void *)ADDRESS);
    printf("%-10s %-9s %6u %11d %7u KiB\n", use, huge ? "4 MiB" : "4 KiB", faults, tables,
           (region.resident + region.swapped) * (PAGE_SIZE / KIB));
    munmap((void *)ADDRESS, HUGE_PAGE_SIZE);
}

int main(int argc, char **argv)
{
    parse_flags(argc, argv, usage, NULL, 0);
    require_pages(HUGE_PAGE_SIZE / PAGE_SIZE);
    pin_ourselves();
    puts("USING      PAGE SIZE FAULTS PAGE TABLES      MEMORY");
    measure("all 4 MiB", HUGE_PAGE_SIZE, false);
    measure("all 4 MiB", HUGE_PAGE_SIZE, true);
    measure("one byte", 1, false);
    measure("one byte", 1, true);
    puts("A huge page saves faults, a page table and TLB entries when all of it is used.\n"
         "When little is used, the rest is wasted, and it can never be swapped out.");
    return EXIT_SUCCESS;
}
