/* WSClock with real time and real background writes, in a small pool of its own.
 * The scenarios that say so need a slow disk, so that a write can be caught under way. */
#include <time.h>

#include "expect.h"

static page_t *pages;

static void use_pool(unsigned frames, unsigned tau, unsigned write_limit)
{
    give_pool_like(
        pages, 8,
        (struct pool_config){
            .frames = frames, .tau = tau, .write_limit = write_limit, .policy = "wsclock"});
}

static void compute_for(long milliseconds)
{
    for (clock_t end = clock() + milliseconds * (CLOCKS_PER_SEC / 1000); clock() < end;)
        continue;
}

static void wait_for_swap_outs(unsigned total)
{
    while (counters().swap_outs < total)
        usleep(1000);
}

/* Leaves page 0 dirty in frame 0 with Accessed clear, the hand on it, and the others clean. */
static void dirty_page_at_the_hand(unsigned tau)
{
    pages = new_pages(8, MAP_PRIVATE);
    use_pool(3, tau, 8);
    pages[0][0] = 1;
    for (unsigned i = 1; i <= 4; i++)
        (void)pages[i][0];
}

/* Slow disk. */
static void written_again_during_its_write(void)
{
    dirty_page_at_the_hand(0);
    compute_for(3);
    unsigned before = counters().swap_outs;
    vm_disk_time(2, 1, 0); /* uses up the throttle's allowance */
    (void)pages[5][0];
    pages[0][0] = 2;
    EXPECT(counters().swap_outs == before); /* neither the hand nor the store waited for it */
    wait_for_swap_outs(before + 1);
    EXPECT(is_resident(&pages[0]));
    use_pool(3, 0, 8); /* which evicts it */
    EXPECT(counters().swap_outs == before + 2 && pages[0][0] == 2);
}

static void a_written_page_is_clean(void)
{
    dirty_page_at_the_hand(0);
    compute_for(3);
    unsigned before = counters().swap_outs, commands = counters().disk_writes;
    (void)pages[5][0];
    EXPECT(counters().disk_writes == commands + 1); /* it began at once */
    wait_for_swap_outs(before + 1);
    use_pool(3, 0, 8);
    EXPECT(counters().swap_outs == before + 1 && pages[0][0] == 1);
}

/* Slow disk. The hand schedules pages 2, 1 and 0, and the disk serves them by sector. */
static void first_written_is_taken(void)
{
    pages = new_pages(8, MAP_PRIVATE);
    for (unsigned i = 0; i < 4; i++)
        pages[i][0] = 1;
    use_pool(4, 0, 8);
    for (int i = 3; i >= 0; i--)
        pages[i][0] = 2;
    pages[4][0] = 2; /* all are in use and dirty, so page 3, at the hand, is written and goes */
    EXPECT(!is_resident(&pages[3]));
    compute_for(3);
    pages[5][0] = 2;
    EXPECT(!is_resident(&pages[0]) && is_resident(&pages[1]) && is_resident(&pages[2]));
}

/* Another process's computing, and our own sleep, do not age our pages. Our computing does. */
static void time_is_per_process(void)
{
    if (fork() == 0) {
        compute_for(600);
        exit(0);
    }
    dirty_page_at_the_hand(400);
    wait(NULL);
    unsigned before = counters().swap_outs;
    (void)pages[5][0];
    usleep(50000);
    EXPECT(counters().swap_outs == before);
    compute_for(410);
    (void)pages[6][0];
    (void)pages[7][0];
    wait_for_swap_outs(before + 1);
}

/* In the global pool. A sleeper's dirty pages fill it and never grow old, and its child needs 16
 * frames for clean ones. The child ends when it has had a round without a fault. */
static void beside_a_sleeper(void)
{
    unsigned count = 2 * counters().frames;
    pages = new_pages(16, MAP_PRIVATE);
    fill(new_pages(count, MAP_PRIVATE), count, 1);
    pid_t child = new_process();
    while (child == 0) {
        unsigned before = counters().faults;
        for (unsigned turn = 0; turn < 2000; turn++)
            expect_word(pages[turn % 16], 0);
        if (counters().faults == before)
            exit(EXIT_SUCCESS);
    }
    EXPECT(status_of(child) == 0);
}

int main(int argc, char **argv)
{
    static const struct test_case cases[] = {
        {"written_again_during_its_write", written_again_during_its_write},
        {"a_written_page_is_clean", a_written_page_is_clean},
        {"first_written_is_taken", first_written_is_taken},
        {"time_is_per_process", time_is_per_process},
        {"beside_a_sleeper", beside_a_sleeper},
    };
    return run_case(cases, COUNT(cases), argc, argv);
}
