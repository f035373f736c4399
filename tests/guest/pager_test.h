/* What the pager's test programs share. Each runs the scenario that its argument names. */
#pragma once

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <secondhand.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define PAGE 4096

typedef volatile char page_t[PAGE];

struct scenario {
    const char *name;
    void (*run)(void);
};

static inline int run_scenario(const struct scenario *scenario, const char *name)
{
    while (scenario->name && strcmp(scenario->name, name) != 0)
        scenario++;
    assert(scenario->name);
    scenario->run();
    printf("%s ok\n", name);
    return 0;
}

static inline page_t *new_pages(unsigned count)
{
    void *pages = mmap(NULL, count * PAGE, PROT_READ | PROT_WRITE | PROT_EXEC,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert(pages != MAP_FAILED);
    return pages;
}

static inline void give_pool(page_t *pages, unsigned count, struct pool_config config)
{
    config.load_bit = 1;
    assert(vm_pool_create((void *)pages, count * PAGE, &config) == 0);
}

static inline bool is_resident(page_t page)
{
    unsigned char answer;
    assert(mincore((void *)page, PAGE, &answer) == 0);
    return answer & 1;
}

static inline struct vmstat counters(void)
{
    struct vmstat now;
    assert(vm_stat(&now) == 0);
    return now;
}
