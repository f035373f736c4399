/* Calls made with no kernel RAM left. One process eats it all and gives it back a page at a time.
 * Another tries a call at each step: it must fail with ENOMEM and take nothing, until it works. */
#include "expect.h"

#define TABLES 200 /* that the eater can give back: more than the kernel's reserve */

static int to_eater[2], from_eater[2];
static page_t *spare;

static page_t *in_table(page_t *sparse, unsigned table)
{
    return &sparse[table * (HUGE_PAGE_SIZE / PAGE_SIZE)];
}

/* Leaves room for the records of more pages, so that a fault needs a page table and no more. */
static void make_slack(void)
{
    page_t *pages = new_pages(4 * TABLES, MAP_PRIVATE);
    for (unsigned i = 0; i < 4 * TABLES; i++)
        expect_word(pages[i], 0);
    for (unsigned i = 0; i < 4 * TABLES; i += 16)
        EXPECT(madvise((void *)pages[i], 15 * PAGE_SIZE, MADV_DONTNEED) == 0);
}

static void eat(void)
{
    page_t *sparse = new_pages(2 * TABLES * (HUGE_PAGE_SIZE / PAGE_SIZE), MAP_PRIVATE);
    unsigned tables = 0;
    char byte;
    close(to_eater[1]);
    EXPECT(read(to_eater[0], &byte, 1) == 1);
    make_slack();
    give_pool(new_pages(1, MAP_PRIVATE), 1, counters().free_kernel_pages - TABLES - 32, "clock");
    while (counters().free_kernel_pages > 0)
        expect_word(*in_table(sparse, tables++), 0);
    while (write(from_eater[1], "", 1) == 1 && read(to_eater[0], &byte, 1) == 1) {
        EXPECT(tables > 0);
        EXPECT(madvise((void *)in_table(sparse, --tables), PAGE_SIZE, MADV_DONTNEED) == 0);
    }
}

static bool next_step(void)
{
    return write(to_eater[1], "", 1) == 1 && read(from_eater[0], &(char){0}, 1) == 1;
}

static void try_until_it_works(bool (*call)(void))
{
    close(from_eater[1]);
    spare = new_pages(8, MAP_PRIVATE);
    fill(spare, 8, 100);
    /* Like a fault, loading a file's page with no RAM would kill the eater, so it is done now. */
    EXPECT(read(open("true", O_RDONLY), &(char){0}, 1) == 1);
    for (unsigned step = 0;; step++) {
        EXPECT(next_step());
        uint32_t free = counters().free_kernel_pages;
        if (call()) {
            EXPECT(step > 0);
            break;
        }
        EXPECT(errno == ENOMEM && counters().free_kernel_pages == free);
        vm_check();
    }
    verify(spare, 8, 100);
}

static bool try_fork(void)
{
    pid_t child = fork();
    if (child == 0)
        _exit(EXIT_SUCCESS);
    return child > 0 && status_of(child) == 0;
}

static bool try_exec(void)
{
    return execl("true", "true", NULL) == 0;
}

static bool try_pipe(void)
{
    return pipe((int[2]){0}) == 0;
}

static bool try_pool(void)
{
    struct pool_config config = {.frames = 4, .policy = "adaptive"};
    return vm_pool_create((void *)spare[2], 4 * PAGE_SIZE, &config) == 0;
}

static bool try_policy(void)
{
    return vm_set_policy("adaptive") == 0 && vm_set_policy("clock") == 0;
}

static bool try_frame_info(void)
{
    struct frame_info frame;
    return vm_frame_info(0, &frame, 1) == 1;
}

/* Records are small, so it takes many before one needs a new page. */
static bool try_regions(void)
{
    void *regions[60];
    unsigned count = 0;
    while (count < COUNT(regions) &&
           (regions[count] =
                mmap(NULL, PAGE_SIZE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) != MAP_FAILED)
        count++;
    for (unsigned i = 0; i < count; i++)
        free_pages(regions[i], 1);
    return count == COUNT(regions);
}

static bool (*chosen_call)(void);

static void starve(void)
{
    EXPECT(pipe(to_eater) == 0 && pipe(from_eater) == 0);
    pid_t eater = new_process();
    if (eater == 0) {
        eat();
        exit(EXIT_SUCCESS);
    }
    pid_t trier = new_process();
    if (trier == 0) {
        try_until_it_works(chosen_call);
        exit(EXIT_SUCCESS);
    }
    EXPECT(close(to_eater[1]) == 0 && close(from_eater[1]) == 0);
    EXPECT(status_of(trier) == 0 && status_of(eater) == 0);
}

int main(void)
{
    static bool (*const calls[])(void) = {try_fork,   try_exec,       try_pipe,   try_pool,
                                          try_policy, try_frame_info, try_regions};
    for (unsigned i = 0; i < COUNT(calls); i++) {
        chosen_call = calls[i];
        if (run_without_leaks(starve) != 0)
            errx(EXIT_FAILURE, "FAILED in call %u", i);
    }
    printf("starve: ok\n");
    return EXIT_SUCCESS;
}
