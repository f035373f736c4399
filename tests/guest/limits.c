/* Goes up to each limit of docs/limits.md, and one step past it. */
#include "expect.h"

static void processes(void)
{
    unsigned count = 0;
    for (struct process_info process; vm_process_info(count, &process) == 0;)
        count++;
    pid_t children[64], *next = children;
    for (; count < 64; count++)
        if ((*next++ = new_process()) == 0)
            pause();
    EXPECT_ERROR(fork(), EAGAIN);
    while (next-- > children)
        EXPECT(kill(*next, SIGKILL) == 0 && status_of(*next) == SIGKILL);
}

static void descriptors(void)
{
    for (int number = 3; number < 32; number++)
        EXPECT(dup(0) == number);
    EXPECT_ERROR(dup(0), EMFILE);
    EXPECT_ERROR(dup2(0, 32), EBADF);
    EXPECT_ERROR(open("limits.data", O_RDWR | O_CREAT, 0644), EMFILE);
    EXPECT(close(31) == 0);
    EXPECT_ERROR(pipe((int[2]){0}), EMFILE);
    EXPECT_ERROR(open("limits.data", O_RDWR), ENOENT);
}

static const char *numbered(unsigned number)
{
    static char name[NAME_SIZE];
    snprintf(name, sizeof name, "limits.%u", number);
    return name;
}

static void files(void)
{
    unsigned first = 0;
    for (struct file_info file; vm_file_info(first, &file) == 0;)
        first++;
    for (unsigned i = first; i < 1024; i++)
        EXPECT(close(open(numbered(i), O_RDWR | O_CREAT, 0644)) == 0);
    EXPECT_ERROR(open(numbered(1024), O_RDWR | O_CREAT, 0644), ENOSPC);
    for (unsigned i = first; i < 1024; i++)
        EXPECT(unlink(numbered(i)) == 0);
}

static int nameless_file(void)
{
    int file = open("limits.data", O_RDWR | O_CREAT, 0644);
    EXPECT(file >= 0 && unlink("limits.data") == 0);
    return file;
}

static void file_names(void)
{
    char name[65] = "";
    memset(name, 'x', 63);
    EXPECT(open(name, O_RDWR | O_CREAT, 0644) >= 0 && unlink(name) == 0);
    name[63] = 'x';
    EXPECT_ERROR(open(name, O_RDWR | O_CREAT, 0644), ENAMETOOLONG);
}

static void file_size(void)
{
    int file = nameless_file();
    EXPECT(pwrite(file, "x", 1, INT32_MAX - 1) == 1);
    EXPECT_ERROR(pwrite(file, "x", 1, INT32_MAX), EFBIG);
}

static void file_space(void)
{
    int file = nameless_file();
    unsigned room = (counters().frames + counters().slots) / 2;
    page_t *page = new_pages(1, MAP_PRIVATE);
    for (unsigned i = 0; i < room; i++)
        EXPECT(write(file, (void *)page, PAGE_SIZE) == PAGE_SIZE);
    EXPECT_ERROR(write(file, "x", 1), ENOSPC);
    EXPECT(ftruncate(file, (room + 1) * PAGE_SIZE) == 0);
    page = mmap(NULL, PAGE_SIZE, READ_WRITE, MAP_SHARED, file, room * PAGE_SIZE);
    pid_t child = new_process();
    if (child == 0)
        fill(page, 1, 100);
    EXPECT(status_of(child) == SIGBUS);
}

static void regions(void)
{
    page_t *wide = new_pages(3, MAP_SHARED);
    fill(wide, 3, 100);
    unsigned count = 0;
    for (struct region_info region; vm_region_info(getpid(), count, &region) == 0;)
        count++;
    for (; count < 256; count++)
        new_pages(1, MAP_SHARED);
    EXPECT_ERROR(mmap(NULL, PAGE_SIZE, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0), ENOMEM);
    EXPECT_ERROR(munmap((void *)wide[1], PAGE_SIZE), ENOMEM);
    EXPECT_ERROR(mprotect((void *)wide[1], PAGE_SIZE, PROT_NONE), ENOMEM);
    verify(wide, 3, 100);
}

/* The error of an execve with `count` arguments of `bytes` each, terminator included, or 0. */
static int exec_with(unsigned count, unsigned bytes)
{
    static char text[9000], *vector[130];
    pid_t child = new_process();
    if (child == 0) {
        memset(text, 'x', bytes - 1);
        for (unsigned i = 0; i < count; i++)
            vector[i] = text;
        execve("true", vector, (char *[]){NULL});
        _exit(errno);
    }
    return status_of(child) >> 8;
}

static void arguments(void)
{
    EXPECT(exec_with(128, 64) == 0 && exec_with(1, 8192) == 0);
    EXPECT(exec_with(129, 2) == E2BIG && exec_with(1, 8193) == E2BIG);
}

static void locks(void)
{
    unsigned most = counters().frames - 8;
    page_t *pages = new_pages(most + 1, MAP_PRIVATE);
    EXPECT_ERROR(mlock((void *)pages, (most + 1) * PAGE_SIZE), ENOMEM);
    EXPECT(counters().locked_frames == 0 && mlock((void *)pages, most * PAGE_SIZE) == 0);
    EXPECT_ERROR(mlock((void *)pages[most], 1), ENOMEM);
}

static void address_space(void)
{
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS;
    EXPECT_ERROR(mmap((void *)0x10F000, PAGE_SIZE, READ_WRITE, flags | MAP_FIXED, -1, 0), EPERM);
    EXPECT(mmap(NULL, 2900u * MIB, READ_WRITE, flags, -1, 0) != MAP_FAILED);
    EXPECT_ERROR(mmap(NULL, 200 * MIB, READ_WRITE, flags, -1, 0), ENOMEM);
}

static void huge_pages(void)
{
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB;
    while (mmap(NULL, HUGE_PAGE_SIZE, READ_WRITE, flags, -1, 0) != MAP_FAILED)
        continue;
    EXPECT(errno == ENOMEM && counters().huge_pages > 0);
    EXPECT_ERROR(fork(), ENOMEM);
}

int main(void)
{
    static const struct test_case cases[] = {
        {"processes", processes},   {"descriptors", descriptors},
        {"files", files},           {"file-names", file_names},
        {"file-size", file_size},   {"file-space", file_space},
        {"regions", regions},       {"arguments", arguments},
        {"locks", locks},           {"address-space", address_space},
        {"huge-pages", huge_pages},
    };
    for (unsigned i = 0; i < COUNT(cases); i++)
        printf("%s: %s\n", cases[i].name, run_without_leaks(cases[i].run) == 0 ? "ok" : "FAILED");
    return EXIT_SUCCESS;
}
