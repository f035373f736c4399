/* fuzz SEED ROUNDS: each round is a process that makes random system calls, or runs random bytes.
 * It may die in any way. The kernel, and this supervisor's memory, must come through. */
#include <sched.h>

#include "expect.h"
#include "lib/layout.h"

enum {
    CALLS_PER_ROUND = 150,
    PLAYGROUND = 0x40000000,
    PLAYGROUND_PAGES = 48,
    CANARY_PAGES = 8,
    CPU_LIMIT_MS = 200
};

/* A letter for each argument says what usually goes there: see plausible(). */
static const struct call {
    uint32_t number;
    const char *arguments;
} calls[] = {
    {SYS_fork, ""},           {SYS_read, "dbl"},
    {SYS_write, "dbl"},       {SYS_open, "fo"},
    {SYS_close, "d"},         {SYS_waitpid, "ibn"},
    {SYS_unlink, "f"},        {SYS_execve, "fvv"},
    {SYS_lseek, "dln"},       {SYS_getpid, ""},
    {SYS_kill, "in"},         {SYS_dup, "d"},
    {SYS_pipe, "b"},          {SYS_brk, "h"},
    {SYS_ioctl, "dnb"},       {SYS_setpgid, "ii"},
    {SYS_dup2, "dd"},         {SYS_getppid, ""},
    {SYS_getrusage, "nb"},    {SYS_munmap, "al"},
    {SYS_ftruncate, "dl"},    {SYS_mprotect, "aln"},
    {SYS_msync, "aln"},       {SYS_mlock, "bl"},
    {SYS_munlock, "bl"},      {SYS_sched_yield, ""},
    {SYS_nanosleep, "b"},     {SYS_mmap2, "alnmdn"},
    {SYS_fstat64, "db"},      {SYS_mincore, "alb"},
    {SYS_madvise, "aln"},     {SYS_clock_gettime, "nb"},
    {SYS_vmstat, "bl"},       {SYS_frame_info, "nbl"},
    {SYS_process_info, "nb"}, {SYS_region_info, "inb"},
    {SYS_file_info, "nb"},    {SYS_policy_info, "nb"},
    {SYS_set_policy, "p"},    {SYS_pool_create, "alc"},
    {SYS_pool_step, "abb"},   {SYS_vm_check, ""},
    {SYS_disk_time, "nnn"},   {SYS_pread64, "dblln"},
    {SYS_pwrite64, "dblln"},
};

static struct tally {
    uint32_t made, worked[COUNT(calls)];
} * tally; /* shared with the rounds */

static uint32_t state, seed, rounds, calls_left = CALLS_PER_ROUND;
static pid_t supervisor;

static uint32_t below(uint32_t limit)
{
    return next_random(&state) % limit;
}

static uint32_t wild(void)
{
    static const uint32_t edges[] = {0,          PAGE_SIZE,     HUGE_PAGE_SIZE, PLAYGROUND,
                                     0x80000000, MMAP_TOP,      STACK_LIMIT,    KERNEL_BASE,
                                     0xC0100000, KERNEL_STACKS, -PLAYGROUND,    -KERNEL_BASE};
    static const int32_t offsets[] = {0, 0, 1, -1, -4, PAGE_SIZE, -(int)PAGE_SIZE};
    return below(4) ? edges[below(COUNT(edges))] + offsets[below(COUNT(offsets))]
                    : next_random(&state);
}

/* Never the name of a program, which open and unlink could destroy. */
static uint32_t file_name(void)
{
    static char long_name[2 * PAGE_SIZE];
    static const char *const names[] = {"fuzz.a",    "fuzz.b",    "/./fuzz.a", "fuzz.a/x",
                                        "/dev/zero", "/dev/null", "",          long_name};
    unsigned length = below(2) ? NAME_SIZE + below(256) : sizeof long_name - 1;
    memset(long_name, 'x', length);
    long_name[length] = '\0';
    return below(8) ? (uint32_t)names[below(COUNT(names))] : KERNEL_BASE + below(PAGE_SIZE);
}

static uint32_t pool_config(void)
{
    static struct pool_config config;
    struct policy_info policy = {0};
    vm_policy_info(below(10), &policy);
    config = (struct pool_config){
        below(8) ? below(40) : wild(), wild(), below(2) ? 1 : wild(), below(2), below(3), ""};
    memcpy(config.policy, policy.name, sizeof config.policy);
    return (uint32_t)&config;
}

static uint32_t plausible(char kind)
{
    static const uint32_t map_flags[] = {0, MAP_FIXED, MAP_FIXED, MAP_FIXED_NOREPLACE, MAP_HUGETLB};
    static uint32_t vector[3];
    switch (kind) {
    case 'a': /* address */
        return PLAYGROUND + below(PLAYGROUND_PAGES) * PAGE_SIZE;
    case 'b': /* buffer, often across two pages */
        return plausible('a') - below(64);
    case 'l': /* length */
        return below(2) ? below(8) * PAGE_SIZE : below(8 * PAGE_SIZE);
    case 'd': /* descriptor */
        return below(8);
    case 'h': /* heap address */
        return (uint32_t)sbrk(0) + plausible('l');
    case 'i': /* process */
        return below(2) ? (uint32_t)getpid() + below(4) : below(3) - 1;
    case 'm':
        return (1 + below(2)) | below(2) * MAP_ANONYMOUS | map_flags[below(COUNT(map_flags))];
    case 'o':
        return below(3) | (next_random(&state) & (O_CREAT | O_EXCL | O_TRUNC | O_APPEND));
    case 'v':
        vector[0] = file_name();
        vector[1] = below(2) ? 0 : wild();
        return (uint32_t)vector;
    case 'c':
        return pool_config();
    case 'p':
        return pool_config() + offsetof(struct pool_config, policy);
    default: /* a small number */
        return below(2) ? below(4) : below(8);
    }
}

/* Left out: killing the supervisor, and holding the disk for seconds, which both are allowed. */
static bool is_fair(uint32_t number, const uint32_t *arg)
{
    if (number == SYS_kill)
        return arg[0] == 0 || (pid_t)arg[0] > supervisor || (pid_t)arg[0] < -supervisor;
    if (number == SYS_setpgid)
        return arg[1] == 0 || arg[1] > (uint32_t)supervisor;
    return number != SYS_disk_time || arg[0] < 8 || arg[0] > 1000000;
}

static void make_call(void)
{
    const struct call *call = &calls[below(COUNT(calls))];
    uint32_t arg[6];
    for (unsigned i = 0; i < COUNT(arg); i++) {
        char kind = i < strlen(call->arguments) ? call->arguments[i] : 0;
        arg[i] = kind == 'f' ? file_name() : kind && below(8) ? plausible(kind) : wild();
    }
    if (!is_fair(call->number, arg) || (call->number == SYS_nanosleep && below(8)))
        return;
    long result = syscall(call->number, arg[0], arg[1], arg[2], arg[3], arg[4], arg[5]);
    tally->made++;
    tally->worked[call - calls] += result != -1;
    if (call->number == SYS_fork && result == 0) {
        state = state * 2654435761u | 1;
        calls_left = 1 + calls_left / 8;
    }
}

/* The console is out of reach, so that the output is the kernel's alone. */
static void make_playground(void)
{
    int ends[2];
    for (int descriptor = 0; descriptor < 3; descriptor++)
        close(descriptor);
    open("fuzz.a", O_RDWR | O_CREAT, 0644);
    open("fuzz.b", O_RDWR | O_CREAT, 0644);
    dup(0);
    if (below(4) == 0)
        pipe(ends);
    mmap((void *)PLAYGROUND, PLAYGROUND_PAGES * PAGE_SIZE, READ_WRITE | PROT_EXEC,
         MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
}

static void run_random_bytes(void)
{
    for (unsigned i = 0; i < WORDS_PER_PAGE; i++)
        ((uint32_t *)PLAYGROUND)[i] = next_random(&state);
    ((void (*)(void))PLAYGROUND)();
}

static _Noreturn void play(void)
{
    setpgid(0, 0);
    make_playground();
    if (below(4) == 0)
        run_random_bytes();
    for (; calls_left > 0; calls_left--)
        make_call();
    _exit(EXIT_SUCCESS);
}

/* Whether a process of the round is still at work, and not asleep or going round in circles. */
static bool any_is_busy(void)
{
    struct process_info process;
    for (unsigned i = 0; vm_process_info(i, &process) == 0; i++)
        if (process.pid > supervisor && strchr("RD", process.state) &&
            process.cpu_ms < CPU_LIMIT_MS)
            return true;
    return false;
}

/* False if none of it is left. */
static bool kill_the_round(void)
{
    bool any = false;
    struct process_info process;
    for (unsigned i = 0; vm_process_info(i, &process) == 0; i++)
        any |= process.pid > supervisor && kill(process.pid, SIGKILL) == 0;
    return any;
}

static void run_round(uint32_t round)
{
    state = (seed << 16 | round) * 2654435761u | 1;
    pid_t child = new_process();
    if (child == 0)
        play();
    while (any_is_busy())
        sched_yield();
    kill_the_round();
    status_of(child);
    while (kill_the_round())
        sched_yield();
    vm_check();
}

static void run_rounds(void)
{
    struct vmstat before = counters();
    page_t *canary = new_pages(CANARY_PAGES, MAP_PRIVATE);
    fill(canary, CANARY_PAGES, 100);
    tally = (struct tally *)new_pages(1, MAP_SHARED);
    supervisor = getpid();
    for (uint32_t round = 0; round < rounds; round++)
        run_round(round);
    verify(canary, CANARY_PAGES, 100);
    unlink("fuzz.a");
    unlink("fuzz.b");
    EXPECT(vm_set_policy(before.policy) == 0);
    printf("fuzz calls=%u never_worked=", tally->made);
    for (unsigned i = 0; i < COUNT(calls); i++)
        if (!tally->worked[i])
            printf("%u,", calls[i].number);
    printf("end\n");
}

int main(int argc, char **argv)
{
    if (argc != 3)
        errx(EXIT_FAILURE, "usage: fuzz SEED ROUNDS");
    seed = strtoul(argv[1], NULL, 10);
    rounds = strtoul(argv[2], NULL, 10);
    EXPECT(run_without_leaks(run_rounds) == 0);
    return EXIT_SUCCESS;
}
