#include <err.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "lib/address.h"
#include "user/support/demo.h"

#define OWN_PAGES 16 /* a program's code, data and stack, and the shell's */

struct vmstat read_vmstat(void)
{
    struct vmstat now;
    if (vm_stat(&now) < 0)
        err(EXIT_FAILURE, "cannot read the kernel's counters");
    return now;
}

uint32_t pages_available(void)
{
    struct vmstat now = read_vmstat();
    uint32_t pages = now.frames - now.locked_frames + now.free_slots;
    return pages > OWN_PAGES ? pages - OWN_PAGES : 0;
}

void require_pages(uint64_t pages)
{
    uint32_t available = pages_available();
    if (pages <= available)
        return;
    warnx("this needs %llu pages, but the frames and swap can hold only %u", pages, available);
    errx(EXIT_FAILURE, "ask for less, or boot with more swap (SWAP=%llu)",
         pages / (MIB / PAGE_SIZE) + 2);
}

void *map_pages(uint32_t pages)
{
    void *memory =
        mmap(NULL, pages * PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        err(EXIT_FAILURE, "cannot map %u pages", pages);
    return memory;
}

struct region_info region_at(const void *address)
{
    struct region_info region;
    for (uint32_t i = 0; vm_region_info(getpid(), i, &region) == 0; i++)
        if (region.start <= (vaddr_t)address && (vaddr_t)address < region.end)
            return region;
    errx(EXIT_FAILURE, "no region holds %p", address);
}

uint32_t faults_so_far(void)
{
    struct rusage usage;
    if (getrusage(RUSAGE_SELF, &usage) < 0)
        err(EXIT_FAILURE, "cannot count faults");
    return usage.ru_minflt + usage.ru_majflt;
}

double seconds_now(void)
{
    struct timespec now;
    if (clock_gettime(CLOCK_MONOTONIC, &now) < 0)
        err(EXIT_FAILURE, "cannot read the clock");
    return now.tv_sec + now.tv_nsec / 1e9;
}
