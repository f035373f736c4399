/* Forks 1,024 resident pages, and counts the copies at each stage. */
#include "tests/posix/support.h"
#include "user/support/demo.h"

#define PAGES 1024

static uint32_t copies_since_last_time(void)
{
    static uint32_t last;
    uint32_t before = last;
    last = read_vmstat().cow_copies;
    return last - before;
}

int main(void)
{
    char *memory = map_filled(PAGES, PRIVATE, 1);
    printf("resident=%u\n", region_at(memory).resident);
    copies_since_last_time();
    pid_t child = spawn();
    if (child == 0) {
        verify(memory, 0, PAGES, 1);
        printf("by_fork=%u shared=%u\n", copies_since_last_time(), region_at(memory).shared);
        fill(memory, 0, 100, 2);
        printf("by_100_writes=%u\n", copies_since_last_time());
        return 0;
    }
    finish(child);
    copies_since_last_time();
    fill(memory, 0, PAGES, 3);
    printf("by_last_sharer=%u\n", copies_since_last_time());
    return 0;
}
