/* The ten workloads. Every word of every page has a known value, so each one also tests that the
 * kernel loses nothing. A touch looks at a page's first and last words only. */
#include <err.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/workloads.h"

#define WORDS (PAGE_BYTES / sizeof(uint32_t))
#define LAST  (WORDS - 1)

static volatile uint32_t (*memory)[WORDS];
static uint32_t pages, F;
static struct ledger *notes;
static uint16_t *versions;

/* Marsaglia's xorshift, scaled to below `limit`. */
static uint32_t random_below(uint32_t limit)
{
    static uint32_t state = 2463534242u;
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return (uint64_t)state * limit >> 32;
}

/* Word w of a page holds this plus w. Only the first and last words go past version 0. */
static uint32_t signature(uint32_t page, uint32_t version)
{
    return (page + 1) * 2654435761u + version * 40503u;
}

static void expect(uint32_t page, uint32_t word, uint32_t value)
{
    if (memory[page][word] != value)
        notes->errors++;
}

static void read_page(uint32_t page)
{
    uint32_t current = signature(page, versions[page]);
    expect(page, 0, current);
    expect(page, LAST, current + LAST);
    notes->touches++;
}

/* The store comes first: after a load, Linux would take a second fault for it. */
static void write_page(uint32_t page)
{
    uint32_t current = signature(page, versions[page]), next = signature(page, versions[page] + 1);
    memory[page][0] = next;
    expect(page, LAST, current + LAST);
    memory[page][LAST] = next + LAST;
    versions[page]++;
    notes->touches++;
}

static void read_or_write_page(uint32_t page)
{
    if (random_below(2) == 0)
        write_page(page);
    else
        read_page(page);
}

static void sweep(unsigned passes, void (*touch)(uint32_t page))
{
    for (unsigned pass = 0; pass < passes; pass++)
        for (uint32_t page = 0; page < pages; page++)
            touch(page);
}

/* Before the measured part. */

static void map_pages(void)
{
    memory =
        mmap(NULL, pages * PAGE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        err(1, "cannot map %u pages", pages);
}

static void fill(void)
{
    map_pages();
    for (uint32_t page = 0; page < pages; page++)
        for (uint32_t word = 0; word < WORDS; word++)
            memory[page][word] = signature(page, 0) + word;
}

/* Leaves used frames free: the kernel has to clear them, and the host has already backed them. */
static void fill_and_remap(void)
{
    fill();
    munmap((void *)memory, pages * PAGE_BYTES);
    map_pages();
}

/* After it. */

static void verify_filled(void)
{
    for (uint32_t page = 0; page < pages; page++) {
        uint32_t first = signature(page, 0), current = signature(page, versions[page]);
        for (uint32_t word = 0; word < WORDS; word++)
            expect(page, word, (word == 0 || word == LAST ? current : first) + word);
    }
}

static void verify_zeros(void)
{
    for (uint32_t page = 0; page < pages; page++)
        for (uint32_t word = 0; word < WORDS; word++)
            expect(page, word, word == 0 ? signature(page, 0) : 0);
}

/* The measured parts. */

static void write_twice(void)
{
    sweep(2, write_page);
}

static void read_twice(void)
{
    sweep(2, read_page);
}

static void read_in_a_loop(void)
{
    sweep(8, read_page);
}

static void touch_at_random(void)
{
    for (uint32_t i = 0; i < 4 * F; i++)
        read_or_write_page(random_below(pages));
}

/* 80% of touches go to 20% of pages. */
static void touch_hot_and_cold(void)
{
    uint32_t hot = pages / 5;
    for (uint32_t i = 0; i < 8 * F; i++) {
        bool is_hot = random_below(100) < 80;
        read_or_write_page(is_hot ? random_below(hot) : hot + random_below(pages - hot));
    }
}

/* Work on a hot set takes turns with a scan of one half or the other of the rest. */
static void touch_hot_and_scan(void)
{
    uint32_t hot = F / 2, half = 2 * F;
    for (unsigned round = 0; round < 4; round++) {
        for (uint32_t i = 0; i < 4 * F; i++)
            read_or_write_page(random_below(hot));
        for (uint32_t i = 0; i < half; i++)
            read_page(hot + round % 2 * half + i);
    }
}

static void touch_new_pages(void)
{
    for (uint32_t page = 0; page < pages; page++) {
        memory[page][0] = signature(page, 0);
        expect(page, LAST, 0);
        notes->touches++;
    }
}

/* Forks that many children, one after another. */
static void run_children(unsigned count, bool rewrite)
{
    for (unsigned i = 0; i < count; i++) {
        pid_t child = fork();
        if (child == 0 && rewrite) {
            versions = memcpy(versions + pages, versions, pages * sizeof *versions);
            sweep(1, write_page);
        }
        if (child == 0)
            _exit(0);
        int status;
        if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
            errx(1, "a child could not start, or was killed");
    }
}

static void one_child_rewrites(void)
{
    run_children(1, true);
}

static void eight_children_rewrite(void)
{
    run_children(8, true);
}

static void children_exit_at_once(void)
{
    run_children(64, false);
}

static const struct workload workloads[] = {
    {"zero", 16, false, fill_and_remap, touch_new_pages, verify_zeros},
    {"cow", 4, false, fill, eight_children_rewrite, verify_filled},
    {"fork", 4, false, fill, children_exit_at_once, verify_filled},
    {"seqw", 16, true, fill, write_twice, verify_filled},
    {"seqr", 16, true, fill, read_twice, verify_filled},
    {"loop", 5, true, fill, read_in_a_loop, verify_filled},
    {"rand", 8, true, fill, touch_at_random, verify_filled},
    {"hotcold", 16, true, fill, touch_hot_and_cold, verify_filled},
    {"scan", QUARTERS_MAX, true, fill, touch_hot_and_scan, verify_filled},
    {"cowswap", 8, true, fill, one_child_rewrites, verify_filled},
};

const struct workload *workload_find(const char *name)
{
    for (unsigned i = 0; i < sizeof workloads / sizeof *workloads; i++)
        if (strcmp(workloads[i].name, name) == 0)
            return &workloads[i];
    return NULL;
}

void workload_run(const struct workload *workload, uint32_t frames, struct ledger *ledger)
{
    F = frames;
    pages = frames * workload->quarters / 4;
    notes = ledger;
    versions = ledger->versions;

    workload->prepare();
    interval_begin();
    workload->measured();
    interval_end();
    workload->verify();
}
