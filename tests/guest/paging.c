/* Demand paging and swap, under the global policy. */
#include "expect.h"

static void write_once_read_thrice(void)
{
    page_t *pages = new_pages(512, MAP_PRIVATE);
    for (unsigned i = 0; i < 512; i++)
        snprintf((char *)pages[i], PAGE_SIZE, "this is page %u of the test", i);
    for (unsigned pass = 0; pass < 3; pass++) {
        for (unsigned i = 0; i < 512; i++) {
            char expected[40];
            snprintf(expected, sizeof expected, "this is page %u of the test", i);
            EXPECT(strcmp((char *)pages[i], expected) == 0);
        }
    }
}

/* `rep movsl; ret`, with its prefix on one page and its opcode on the next, copies one word that
 * straddles two pages to a place that straddles two more. */
static void straddle_once(page_t *pages, page_t *filler, unsigned value)
{
    char *code = (char *)pages[1] - 1, *from = (char *)pages[3] - 2, *to = (char *)pages[5] - 2;
    memcpy(code, "\xF3\xA5\xC3", 3);
    memcpy(from, &value, sizeof value);
    for (unsigned i = 0; i < 16; i++)
        filler[i][0]++;
    unsigned words = 1;
    __asm__ volatile("call *%3" : "+S"(from), "+D"(to), "+c"(words) : "r"(code) : "memory");
    EXPECT(memcmp((char *)pages[5] - 2, &value, sizeof value) == 0);
}

static void straddle(void)
{
    page_t *pages = new_pages(6, MAP_PRIVATE), *filler = new_pages(16, MAP_PRIVATE);
    for (unsigned round = 1; round <= 3; round++)
        straddle_once(pages, filler, 0x01020304 * round);
}

/* Here no policy can help: all six pages start out on disk, and there are just six frames. */
static void straddle_in_six_frames(void)
{
    page_t *pages = new_pages(8, MAP_PRIVATE), *filler = new_pages(16, MAP_PRIVATE);
    give_pool(pages, 8, 6, counters().policy);
    pages[6][0] = pages[7][0] = 1;
    straddle_once(pages, filler, 0x01020304);
}

static unsigned faults_in_taking_turns(page_t *pages)
{
    unsigned before = counters().faults;
    for (unsigned turn = 0; turn < 20000; turn++)
        pages[turn % 2][0]++;
    return counters().faults - before;
}

/* Two pages in turn, in a pool that is full of others. WSClock takes any clean page, running code
 * included, until those others are old or cleaned. How many faults fit in that time depends on the
 * host, so it must come to a round with none at all, or the boot times out. */
static void two_pages_in_turn(void)
{
    bool wsclock = strcmp(counters().policy, "wsclock") == 0;
    page_t *pages = new_pages(66, MAP_PRIVATE);
    for (unsigned i = 2; i < 66; i++)
        pages[i][0] = 1;
    while (wsclock && faults_in_taking_turns(pages) > 0)
        continue;
    EXPECT(wsclock || faults_in_taking_turns(pages) < 200);
}

static char untouched[64 * PAGE_SIZE] __attribute__((aligned(PAGE_SIZE)));
static char initialised[64 * PAGE_SIZE]
    __attribute__((aligned(PAGE_SIZE))) = {[20 * PAGE_SIZE] = 7};

static void on_demand(void)
{
    char *heap = sbrk(65 * PAGE_SIZE);
    page_t *areas[] = {(page_t *)untouched, (page_t *)initialised,
                       (page_t *)(heap + -(unsigned)heap % PAGE_SIZE)};
    for (unsigned i = 0; i < 3; i++) {
        EXPECT(!is_resident(&areas[i][20]));
        EXPECT(areas[i][20][0] == (i == 1 ? 7 : 0));
        EXPECT(is_resident(&areas[i][20]) && !is_resident(&areas[i][21]));
    }
}

static unsigned recurse(unsigned depth)
{
    volatile char local[PAGE_SIZE];
    local[0] = 1;
    return depth ? recurse(depth - 1) + local[0] : 0;
}

static void deep_stack(void)
{
    EXPECT(recurse(2000) == 2000);
}

/* pusha, with ESP at the very bottom of the stack, writes 32 bytes below it first. */
static void push_at_the_edge(void)
{
    __asm__ volatile("mov %%esp, %%eax; sub $0x20000, %%esp; and $-4096, %%esp;"
                     "movb $1, -32(%%esp); sub $4096, %%esp; pusha; mov %%eax, %%esp"
                     :
                     :
                     : "eax", "memory");
}

/* The kernel's write is the first touch of that stack. Below ESP, it is a bad pointer. */
static void stack_in_system_call(void)
{
    struct vmstat far[1000];
    EXPECT(vm_stat((void *)((unsigned)far - 64 * PAGE_SIZE)) == -1 && errno == EFAULT);
    EXPECT(vm_stat(&far[100]) == 0 && far[100].frames > 0);
}

/* Each process keeps a sum in the FPU's registers across many preemptions. */
static void floating_point(void)
{
    double step = fork() ? 0.5 : 0.25, sum = 0;
    for (unsigned i = 0; i < 4000000; i++)
        sum += step;
    EXPECT(sum == step * 4000000);
    int status = 0;
    if (wait(&status) < 0)
        exit(0);
    EXPECT(status == 0);
}

/* The child never makes a system call, so only preemption lets the parent see its work. */
static void others_run_during_disk_waits(void)
{
    volatile unsigned *turns =
        mmap(NULL, PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    page_t *pages = new_pages(4, MAP_PRIVATE);
    for (unsigned i = 0; i < 4; i++)
        pages[i][0] = 1;
    give_pool(pages, 4, 4, "clock");
    pid_t child = fork();
    while (child == 0)
        ++*turns;
    while (*turns == 0)
        continue;
    for (unsigned i = 0; i < 4; i++) {
        unsigned before = *turns;
        EXPECT(pages[i][0] == 1);
        EXPECT(i < 2 || *turns != before); /* the throttle lets the first reads straight through */
    }
    kill(child, SIGKILL);
    wait(NULL);
}

/* The child's memory is all in a shared object, and none of it in its page tables. */
static void hidden_hog(void)
{
    if (fork() == 0) {
        page_t *pages = mmap(NULL, 4000 * PAGE_SIZE, PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        usleep(50000);
        for (; true; pages++) {
            pages[0][0] = 1;
            madvise((void *)pages, PAGE_SIZE, MADV_DONTNEED);
        }
    }
    memset((void *)new_pages(100, MAP_PRIVATE), 1, 100 * PAGE_SIZE);
    int status;
    EXPECT(wait(&status) > 0 && WTERMSIG(status) == SIGKILL);
}

static void running_program_is_not_writable(void)
{
    EXPECT(open("sh", O_WRONLY | O_TRUNC) == -1 && errno == ETXTBSY);
    EXPECT(open("paging", O_RDWR) == -1 && errno == ETXTBSY);
    EXPECT(open("false", O_RDWR) >= 0);
    EXPECT(execv("false", (char *[]){"false", NULL}) == -1 && errno == ETXTBSY);
}

int main(int argc, char **argv)
{
    static const struct test_case cases[] = {
        {"write_once_read_thrice", write_once_read_thrice},
        {"straddle", straddle},
        {"straddle_in_six_frames", straddle_in_six_frames},
        {"on_demand", on_demand},
        {"deep_stack", deep_stack},
        {"push_at_the_edge", push_at_the_edge},
        {"stack_in_system_call", stack_in_system_call},
        {"floating_point", floating_point},
        {"others_run_during_disk_waits", others_run_during_disk_waits},
        {"hidden_hog", hidden_hog},
        {"running_program_is_not_writable", running_program_is_not_writable},
        {"two_pages_in_turn", two_pages_in_turn},
    };
    return run_case(cases, COUNT(cases), argc, argv);
}
