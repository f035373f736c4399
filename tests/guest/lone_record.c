/* Keeps the last of many pages, whose records lie in RAM that was taken for the others'. */
#include "expect.h"

#define PAGES 1000 /* all under one page table, which is there from first to last */

int main(void)
{
    page_t *room = new_pages(2 * HUGE_PAGE_SIZE / PAGE_SIZE, MAP_PRIVATE);
    page_t *pages = (page_t *)round_up((uintptr_t)room, HUGE_PAGE_SIZE);
    fill(pages, 1, 0);
    struct vmstat before = counters();
    fill(pages, PAGES, 0);
    EXPECT(madvise((void *)pages, (PAGES - 1) * PAGE_SIZE, MADV_DONTNEED) == 0);
    struct vmstat after = counters();
    printf("fewer_free_pages=%u more_record_pages=%u\n",
           before.free_kernel_pages - after.free_kernel_pages,
           after.record_pages - before.record_pages);
    return EXIT_SUCCESS;
}
