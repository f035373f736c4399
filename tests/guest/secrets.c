/* What one process leaves in frames, RAM, swap, registers or the kernel's stack, no other sees. */
#include <sched.h>

#include "expect.h"

#define SECRET     0xA5
#define HUGE_PAGES (HUGE_PAGE_SIZE / PAGE_SIZE)

/* The layout that fnsave writes. */
struct x87 {
    uint32_t environment[7];
    uint8_t registers[8][10];
};

static void expect_zeros(const volatile void *memory, size_t size)
{
    for (size_t i = 0; i < size / sizeof(uint32_t); i++)
        expect_word((const volatile uint32_t *)memory + i, 0);
}

static void *secret_pages(unsigned count, int flags)
{
    return memset((void *)new_pages(count, flags), SECRET, count * PAGE_SIZE);
}

/* Fills the frames, some swap, the free RAM at the bottom and a huge page at the top. */
static void leave_secrets(void)
{
    secret_pages(2 * counters().frames, MAP_PRIVATE);
    secret_pages(HUGE_PAGES, MAP_PRIVATE | MAP_HUGETLB);
    page_t *pooled = new_pages(256, MAP_PRIVATE);
    give_pool(pooled, 256, 256, "clock");
    memset((void *)pooled, SECRET, 256 * PAGE_SIZE);
}

/* Checks fresh memory, and then that it is fresh again once it is discarded. */
static void expect_fresh(unsigned count, int flags, unsigned pool_frames)
{
    EXPECT(run_without_leaks(leave_secrets) == 0);
    page_t *pages = new_pages(count, flags);
    if (pool_frames)
        give_pool(pages, count, pool_frames, "clock");
    expect_zeros(pages, count * PAGE_SIZE);
    if (flags & MAP_PRIVATE) {
        memset((void *)pages, SECRET, count * PAGE_SIZE);
        EXPECT(madvise((void *)pages, count * PAGE_SIZE, MADV_DONTNEED) == 0);
        expect_zeros(pages, count * PAGE_SIZE);
    }
    free_pages(pages, count);
}

static void mappings(void)
{
    expect_fresh(2 * counters().frames, MAP_PRIVATE, 0);
    expect_fresh(2 * counters().frames, MAP_SHARED, 0);
    expect_fresh(64, MAP_PRIVATE, 64);
    expect_fresh(HUGE_PAGES, MAP_PRIVATE | MAP_HUGETLB, 0);
    expect_fresh(HUGE_PAGES, MAP_SHARED | MAP_HUGETLB, 0);
}

static void segments(void)
{
    static page_t bss[8];
    EXPECT(run_without_leaks(leave_secrets) == 0);
    expect_zeros(bss, sizeof bss);
    expect_zeros(sbrk(sizeof bss), sizeof bss);
    expect_zeros(__builtin_alloca(4 * sizeof bss), sizeof bss);
}

/* Holes, and what lies past the last byte in a file's last page. */
static void files(void)
{
    int file = open("secrets.data", O_RDWR | O_CREAT, 0644);
    EXPECT(unlink("secrets.data") == 0 && run_without_leaks(leave_secrets) == 0);
    EXPECT(write(file, secret_pages(1, MAP_PRIVATE), PAGE_SIZE) == PAGE_SIZE);
    EXPECT(ftruncate(file, 4) == 0 && pwrite(file, "", 1, 3 * PAGE_SIZE) == 1);
    const char *mapped = mmap(NULL, 4 * PAGE_SIZE, PROT_READ, MAP_SHARED, file, 0);
    expect_zeros(mapped + 4, 4 * PAGE_SIZE - 4);
    close(file);
}

/* A write leaves its bytes on the kernel's stack, where padding in a reply could pick them up. */
static void replies(void)
{
    static uint8_t reply[PAGE_SIZE];
    const uint32_t to = (uint32_t)reply, page = (uint32_t)new_pages(1, MAP_PRIVATE);
    const uint32_t calls[][4] = {
        {SYS_vmstat, to, sizeof reply}, {SYS_frame_info, 0, to, 8},
        {SYS_process_info, 0, to},      {SYS_region_info, 1, 0, to},
        {SYS_file_info, 0, to},         {SYS_policy_info, 0, to},
        {SYS_fstat64, 1, to},           {SYS_getrusage, RUSAGE_SELF, to},
        {SYS_ioctl, 1, TCGETS, to},     {SYS_pool_step, page, to, to + 64},
    };
    struct pool_config config = {.frames = 2, .stepped = 1, .policy = "clock"};
    const void *secret = secret_pages(1, MAP_PRIVATE);
    int ends[2];
    EXPECT(pipe(ends) == 0 && vm_pool_create((void *)page, PAGE_SIZE, &config) == 0);
    for (unsigned i = 0; i < COUNT(calls); i++) {
        memset(reply, 0, sizeof reply);
        EXPECT(write(ends[1], secret, PAGE_SIZE) == PAGE_SIZE);
        EXPECT(syscall(calls[i][0], calls[i][1], calls[i][2], calls[i][3]) >= 0);
        for (unsigned at = 2; at < sizeof reply; at++)
            if (reply[at] == SECRET && reply[at - 1] == SECRET && reply[at - 2] == SECRET)
                errx(EXIT_FAILURE, "FAILED: call %u leaks at byte %u", calls[i][0], at);
    }
}

static void set_registers(uint8_t byte, uint16_t selector)
{
    struct x87 x87;
    __asm__ volatile("fnsave %0" : "=m"(x87));
    memset(x87.registers, byte, sizeof x87.registers);
    __asm__ volatile("frstor %0; mov %1, %%fs; mov %1, %%gs" : : "m"(x87), "r"(selector));
}

static void expect_registers(uint8_t byte, uint16_t selector)
{
    struct x87 x87;
    uint16_t fs, gs;
    __asm__ volatile("fnsave %0; frstor %0; mov %%fs, %1; mov %%gs, %2"
                     : "=m"(x87), "=r"(fs), "=r"(gs));
    for (unsigned i = 0; i < sizeof x87.registers; i++)
        EXPECT(x87.registers[i / 10][i % 10] == byte);
    EXPECT(fs == selector && gs == selector);
}

static void hold_registers(uint8_t byte, uint16_t selector)
{
    set_registers(byte, selector);
    for (unsigned i = 0; i < 50; i++) {
        sched_yield();
        expect_registers(byte, selector);
    }
}

static void blank_registers(void)
{
    expect_registers(0, 0);
}

/* badelf.c checks the general registers, which only a program's first instruction sees. */
static void registers(void)
{
    uint16_t code, data;
    __asm__("mov %%cs, %0; mov %%ds, %1" : "=r"(code), "=r"(data));
    pid_t child = new_process();
    if (child == 0) {
        hold_registers(SECRET, code);
        execl("secrets", "secrets", "blank-registers", NULL);
        _exit(EXIT_FAILURE);
    }
    hold_registers(~SECRET & UINT8_MAX, data);
    EXPECT(status_of(child) == 0);
}

int main(int argc, char **argv)
{
    static const struct test_case cases[] = {
        {"mappings", mappings}, {"segments", segments},   {"files", files},
        {"replies", replies},   {"registers", registers}, {"blank-registers", blank_registers},
    };
    return run_case(cases, COUNT(cases), argc, argv);
}
