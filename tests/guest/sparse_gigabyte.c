/* Touches every 64th page of 1 GiB, and counts the frames and page tables that this takes. */
#include "lib/address.h"
#include "tests/posix/support.h"
#include "user/support/demo.h"

#define GIB   (1024 * MIB)
#define START ((char *)GIB)

static struct vmstat before;

static void report(const char *stage)
{
    struct vmstat now = read_vmstat();
    printf("%s_frames=%d %s_tables=%d\n", stage, (int)(before.free_frames - now.free_frames), stage,
           (int)(now.page_tables - before.page_tables));
}

int main(void)
{
    printf("pages=%u\n", GIB / PAGE_SIZE / 64);
    before = read_vmstat();
    MUST(mmap(START, GIB, READ_WRITE, PRIVATE | MAP_FIXED_NOREPLACE, -1, 0) == START);
    report("mapped");
    for (uint32_t offset = 0; offset < GIB; offset += 64 * PAGE_SIZE)
        START[offset] = 1;
    printf("resident=%u\n", region_at(START).resident);
    report("touched");
    MUST(munmap(START, GIB / 2) == 0);
    report("halved");
    MUST(madvise(START + GIB / 2, GIB / 2, MADV_DONTNEED) == 0);
    report("discarded");
    return 0;
}
