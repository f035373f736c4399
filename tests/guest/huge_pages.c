/* Huge pages come on demand, outside the pool, are never swapped, and run out cleanly. */
#include "lib/address.h"
#include "tests/posix/support.h"
#include "user/support/demo.h"

#define PAGES (HUGE_PAGE_SIZE / PAGE_SIZE)

static char *map_huge(void)
{
    return mmap(NULL, HUGE_PAGE_SIZE, READ_WRITE, PRIVATE | MAP_HUGETLB, -1, 0);
}

static void use_one(void)
{
    char *huge = map_huge();
    MUST(huge != MAP_FAILED && (uintptr_t)huge % HUGE_PAGE_SIZE == 0);
    printf("before_touch=%u\n", region_at(huge).resident);
    verify(huge, 0, PAGES, 0);
    fill(huge, 0, PAGES, 1);
    apply_pressure();
    printf("after_pressure=%u in_use=%u\n", region_at(huge).resident, read_vmstat().huge_pages);
    pid_t child = spawn();
    if (child == 0) {
        verify(huge, 0, PAGES, 1);
        fill(huge, 0, PAGES, 2);
        exit(0);
    }
    finish(child);
    verify(huge, 0, PAGES, 1);
    MUST(read(scratch_file(2, 3), huge, 2 * PAGE) == 2 * PAGE);
    verify(huge, 0, 2, 3);
    MUST(munmap(huge + PAGE, PAGE) == -1 && errno == EINVAL);
    MUST(munmap(huge, HUGE_PAGE_SIZE) == 0);
    printf("after_munmap=%u\n", read_vmstat().huge_pages);
}

int main(void)
{
    use_one();
    int count = 0;
    for (char *huge; (huge = map_huge()) != MAP_FAILED; count++) {
        verify(huge, 0, 4, 0);
        fill(huge, 0, 4, 4);
    }
    printf("mapped=%d enomem=%d\n", count, errno == ENOMEM);
    return 0;
}
