/* mlock, munlock and private pools. */
#include "expect.h"

static void churn(void)
{
    page_t *pages = new_pages(96, MAP_PRIVATE);
    for (unsigned i = 0; i < 2 * 96; i++)
        pages[i % 96][0]++;
    munmap((void *)pages, 96 * PAGE_SIZE);
}

static void locked_pages_stay(void)
{
    page_t *pages = new_pages(8, MAP_PRIVATE);
    EXPECT(mlock((void *)pages, 8 * PAGE_SIZE) == 0);
    churn();
    for (unsigned i = 0; i < 8; i++)
        EXPECT(is_resident(&pages[i]));
    EXPECT(munlock((void *)pages, 8 * PAGE_SIZE) == 0 && counters().locked_frames == 0);
}

static void too_many_locks(void)
{
    const unsigned most = counters().frames - FRAMES_MIN;
    page_t *pages = new_pages(most + 1, MAP_PRIVATE);
    EXPECT(mlock((void *)pages, (most + 1) * PAGE_SIZE) == -1 && errno == ENOMEM);
    EXPECT(counters().locked_frames == 0 && !is_resident(&pages[0]));
    EXPECT(mlock((void *)pages, most * PAGE_SIZE) == 0);
    EXPECT(mlock((void *)pages, most * PAGE_SIZE) == 0); /* locks do not nest */
    EXPECT(mlock((void *)pages[most], 1) == -1 && errno == ENOMEM);
    churn();
    EXPECT(munmap((void *)pages, most * PAGE_SIZE) == 0 && counters().locked_frames == 0);
}

static void lock_follows_the_copy(void)
{
    page_t *pages = new_pages(1, MAP_PRIVATE);
    EXPECT(mlock((void *)pages, PAGE_SIZE) == 0);
    pid_t child = fork();
    if (child == 0)
        pause();
    pages[0][0] = 1;
    churn();
    EXPECT(is_resident(&pages[0]) && counters().locked_frames == 1);
    kill(child, SIGKILL);
    wait(NULL);
}

static void reference(page_t page)
{
    struct pool_report report;
    (void)page[0];
    EXPECT(vm_pool_step((void *)page, &report, NULL) == 0);
}

/* Page 0 is the least recently used until it is unpinned, and then the most. */
static void unpinning_is_a_use(void)
{
    for (int mru = 0; mru <= 1; mru++) {
        page_t *pages = new_pages(4, MAP_PRIVATE);
        struct pool_config config = {.frames = 3, .stepped = 1};
        strcpy(config.policy, mru ? "mru" : "lru");
        give_pool_like(pages, 4, config);
        for (unsigned i = 0; i < 3; i++)
            reference(pages[i]);
        EXPECT(mlock((void *)pages[0], PAGE_SIZE) == 0 &&
               munlock((void *)pages[0], PAGE_SIZE) == 0);
        reference(pages[3]);
        EXPECT(!is_resident(&pages[mru ? 0 : 1]));
    }
}

static void every_frame_pinned(void)
{
    page_t *pages = new_pages(3, MAP_PRIVATE);
    give_pool(pages, 3, 2, counters().policy);
    EXPECT(mlock((void *)pages, 2 * PAGE_SIZE) == 0);
    int status;
    if (fork() == 0)
        exit(pages[2][0]);
    EXPECT(wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGBUS);
}

/* Run with SWAP=off. No other process's death would help, so only the child dies. */
static void private_pool_without_swap(void)
{
    page_t *pages = new_pages(3, MAP_PRIVATE), *ballast = new_pages(64, MAP_PRIVATE);
    int status;
    if (fork() == 0) {
        give_pool(pages, 3, 2, "clock");
        pages[0][0] = pages[1][0] = pages[2][0] = 1;
        exit(0);
    }
    memset((void *)ballast, 1, 64 * PAGE_SIZE);
    EXPECT(wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGBUS);
}

/* Each process needs both frames at once, and keeps them for a while after it has had them. */
static void two_frames_for_three_processes(void)
{
    page_t *pages = new_pages(6, MAP_PRIVATE);
    give_pool(pages, 6, 2, "clock");
    for (unsigned i = 0; i < 3; i++) {
        if (fork() != 0)
            continue;
        for (unsigned turn = 0; turn < 500000; turn++)
            *(volatile int *)((volatile char *)pages[2 * i + 1] - 2) = 1;
        exit(0);
    }
    for (int status; wait(&status) > 0;)
        EXPECT(status == 0);
}

static void no_private_pool_for_shared_memory(void)
{
    void *shared = mmap(NULL, PAGE_SIZE, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    struct pool_config config = {.frames = 2, .policy = "clock"};
    EXPECT(vm_pool_create(shared, PAGE_SIZE, &config) == -1 && errno == EINVAL);
}

int main(int argc, char **argv)
{
    static const struct test_case cases[] = {
        {"locked_pages_stay", locked_pages_stay},
        {"too_many_locks", too_many_locks},
        {"lock_follows_the_copy", lock_follows_the_copy},
        {"unpinning_is_a_use", unpinning_is_a_use},
        {"every_frame_pinned", every_frame_pinned},
        {"private_pool_without_swap", private_pool_without_swap},
        {"no_private_pool_for_shared_memory", no_private_pool_for_shared_memory},
        {"two_frames_for_three_processes", two_frames_for_three_processes},
    };
    return run_case(cases, COUNT(cases), argc, argv);
}
