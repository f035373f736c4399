/* What the test programs share: checks that name their line, patterns, and named cases. */
#pragma once

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <secondhand.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/address.h"

#define READ_WRITE     (PROT_READ | PROT_WRITE)
#define WORDS_PER_PAGE (PAGE_SIZE / sizeof(uint32_t))
#define COUNT(array)   (sizeof(array) / sizeof *(array))

#define EXPECT(condition)         expect(condition, #condition, __LINE__)
#define EXPECT_ERROR(call, error) expect((long)(call) == -1 && errno == (error), #call, __LINE__)

typedef volatile uint32_t page_t[WORDS_PER_PAGE];

static inline void expect(bool holds, const char *text, int line)
{
    if (!holds)
        errx(EXIT_FAILURE, "FAILED at line %d: %s (errno is %d)", line, text, errno);
}

static inline struct vmstat counters(void)
{
    struct vmstat now;
    EXPECT(vm_stat(&now) == 0);
    return now;
}

/* `flags` is MAP_PRIVATE or MAP_SHARED, and any more. */
static inline page_t *new_pages(unsigned count, int flags)
{
    void *pages = mmap(NULL, count * PAGE_SIZE, READ_WRITE, flags | MAP_ANONYMOUS, -1, 0);
    EXPECT(pages != MAP_FAILED);
    return pages;
}

static inline void free_pages(page_t *pages, unsigned count)
{
    EXPECT(munmap((void *)pages, count * PAGE_SIZE) == 0);
}

/* Sends the pages out of memory, and gives them frames of their own to come back to. */
static inline void give_pool_like(page_t *pages, unsigned count, struct pool_config config)
{
    config.load_bit = 1;
    EXPECT(vm_pool_create((void *)pages, count * PAGE_SIZE, &config) == 0);
}

static inline void give_pool(page_t *pages, unsigned count, unsigned frames, const char *policy)
{
    struct pool_config config = {.frames = frames, .write_limit = 8};
    snprintf(config.policy, sizeof config.policy, "%s", policy);
    give_pool_like(pages, count, config);
}

static inline bool is_resident(page_t *page)
{
    unsigned char resident;
    EXPECT(mincore((void *)page, PAGE_SIZE, &resident) == 0);
    return resident & 1;
}

/* Every word of page i becomes `first` + i. */
static inline void fill(page_t *pages, unsigned count, uint32_t first)
{
    for (unsigned i = 0; i < count; i++)
        for (unsigned word = 0; word < WORDS_PER_PAGE; word++)
            pages[i][word] = first + i;
}

static inline void expect_word(const volatile uint32_t *word, uint32_t wanted)
{
    uint32_t found = *word;
    if (found != wanted)
        errx(EXIT_FAILURE, "WRONG DATA at %p: %u, where %u should be", (void *)word, found, wanted);
}

static inline void verify(page_t *pages, unsigned count, uint32_t first)
{
    for (unsigned i = 0; i < count; i++)
        for (unsigned word = 0; word < WORDS_PER_PAGE; word++)
            expect_word(&pages[i][word], first + i);
}

/* Like fork, but it must work. */
static inline pid_t new_process(void)
{
    fflush(stdout);
    pid_t pid = fork();
    EXPECT(pid >= 0);
    return pid;
}

/* Waits for a child. 0 is success, and a signal's number means that it was killed by that. */
static inline int status_of(pid_t child)
{
    int status;
    EXPECT(waitpid(child, &status, 0) == child);
    return status;
}

/* Xorshift. The state must not be 0. */
static inline uint32_t next_random(uint32_t *state)
{
    *state ^= *state << 13;
    *state ^= *state >> 17;
    return *state ^= *state << 5;
}

/* The record of a page that a child is the first to touch would rightly outlive that child. */
static inline void touch_whole_program(void)
{
    extern const char edata[];
    for (const volatile char *at = (const char *)0x08048000; at < edata; at += PAGE_SIZE)
        (void)*at;
}

/* Which pages the surviving records lie in depends on timing, so those pages count as free here.
 * The records themselves are counted at power-off. */
static inline uint32_t spare_kernel_pages(const struct vmstat *stat)
{
    return stat->free_kernel_pages + stat->record_pages;
}

/* Runs a function in a child, and insists that all the memory that it used comes back. */
static inline int run_without_leaks(void (*function)(void))
{
    touch_whole_program();
    struct vmstat before = counters();
    pid_t child = new_process();
    if (child == 0) {
        function();
        exit(EXIT_SUCCESS);
    }
    int status = status_of(child);
    struct vmstat after = counters();
    if (spare_kernel_pages(&after) != spare_kernel_pages(&before))
        errx(EXIT_FAILURE, "FAILED: %u kernel pages were free, and now %u are",
             spare_kernel_pages(&before), spare_kernel_pages(&after));
    EXPECT(after.page_tables == before.page_tables && after.huge_pages == before.huge_pages);
    EXPECT(after.locked_frames == before.locked_frames);
    return status;
}

struct test_case {
    const char *name;
    void (*run)(void);
};

/* Runs the case that the argument names, then the kernel's checker, and prints "NAME: ok". */
static inline int run_case(const struct test_case *cases, size_t count, int argc, char **argv)
{
    for (size_t i = 0; i < count && argc > 1; i++) {
        if (strcmp(cases[i].name, argv[1]) == 0) {
            cases[i].run();
            vm_check();
            printf("%s: ok\n", argv[1]);
            return EXIT_SUCCESS;
        }
    }
    for (size_t i = 0; i < count; i++)
        fprintf(stderr, "%s %s %s\n", i ? "      " : "usage:", argv[0], cases[i].name);
    return EXIT_FAILURE;
}
