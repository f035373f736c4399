/* Each program here prints what it observes, and must print the same on Linux and on Secondhand. */
#pragma once

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGE 4096L

/* Twice the frames that the suite runs in: under any policy, half of these are on the disk. */
#define MANY 64

#define READ_WRITE (PROT_READ | PROT_WRITE)
#define PRIVATE    (MAP_PRIVATE | MAP_ANONYMOUS)
#define SHARED     (MAP_SHARED | MAP_ANONYMOUS)

/* Prints an expression and its value, or its error. */
#define SHOW(expression) show(#expression, (errno = 0, (long)(expression)))

/* Stops the program unless the condition holds. */
#define MUST(condition) must(#condition, __LINE__, (condition))

static inline void show(const char *expression, long value)
{
    if (value == -1 && errno)
        printf("%s: %s\n", expression, strerror(errno));
    else
        printf("%s = %ld\n", expression, value);
}

static inline void must(const char *condition, int line, int holds)
{
    if (!holds) {
        printf("line %d: FAILED %s (%s)\n", line, condition, strerror(errno));
        exit(EXIT_FAILURE);
    }
}

static inline char *map(long pages, int flags, int fd)
{
    char *memory = mmap(NULL, pages * PAGE, READ_WRITE, flags, fd, 0);
    MUST(memory != MAP_FAILED);
    return memory;
}

/* Version 0 is all zeros. Every other one differs in each word of each page. */
static inline uint32_t pattern(long word, uint32_t version)
{
    return version ? (uint32_t)word * 2654435761u + version : 0;
}

/* Fills pages [first, end) of `memory`. */
static inline void fill(char *memory, long first, long end, uint32_t version)
{
    for (long word = first * PAGE / 4; word < end * PAGE / 4; word++)
        ((volatile uint32_t *)memory)[word] = pattern(word, version);
}

static inline void verify(const char *memory, long first, long end, uint32_t version)
{
    for (long word = first * PAGE / 4; word < end * PAGE / 4; word++) {
        uint32_t found = ((const volatile uint32_t *)memory)[word];
        if (found != pattern(word, version)) {
            printf("page %ld, word %ld: FAILED, %#x is not %#x of version %u\n", word * 4 / PAGE,
                   word % (PAGE / 4), found, pattern(word, version), version);
            exit(EXIT_FAILURE);
        }
    }
}

static inline void check(const char *memory, long first, long end, uint32_t version)
{
    verify(memory, first, end, version);
    printf("pages %ld to %ld hold version %u\n", first, end - 1, version);
}

static inline char *map_filled(long pages, int flags, uint32_t version)
{
    char *memory = map(pages, flags, -1);
    fill(memory, 0, pages, version);
    return memory;
}

/* Competes for the frames. */
static inline void apply_pressure(void)
{
    char *memory = map(MANY, PRIVATE, -1);
    for (long i = 0; i < 2L * MANY; i++)
        ((volatile char *)memory)[i % MANY * PAGE]++;
    MUST(munmap(memory, MANY * PAGE) == 0);
}

/* An open file with no name, at offset 0. */
static inline int scratch_file(long pages, uint32_t version)
{
    int fd = open("scratch", O_RDWR | O_CREAT | O_EXCL, 0600);
    MUST(fd >= 0 && unlink("scratch") == 0);
    if (pages > 0) {
        char *memory = map_filled(pages, PRIVATE, version);
        MUST(write(fd, memory, pages * PAGE) == pages * PAGE);
        MUST(munmap(memory, pages * PAGE) == 0 && lseek(fd, 0, SEEK_SET) == 0);
    }
    return fd;
}

static inline void check_file(int fd, long first, long end, uint32_t version)
{
    char *copy = map(end, PRIVATE, -1);
    MUST(lseek(fd, first * PAGE, SEEK_SET) == first * PAGE);
    MUST(read(fd, copy + first * PAGE, (end - first) * PAGE) == (end - first) * PAGE);
    check(copy, first, end, version);
    MUST(munmap(copy, end * PAGE) == 0);
}

static inline pid_t spawn(void)
{
    fflush(stdout);
    pid_t child = fork();
    MUST(child >= 0);
    return child;
}

/* Waits for a child, and prints how it ended. */
static inline void finish(pid_t child)
{
    int status;
    MUST(waitpid(child, &status, 0) == child);
    if (WIFSIGNALED(status))
        printf("child killed by signal %d\n", WTERMSIG(status));
    else
        printf("child exited with %d\n", WIFEXITED(status) ? WEXITSTATUS(status) : -1);
}

/* These try one access in a child, and print what became of it. */
static inline void try_read(const volatile char *address)
{
    pid_t child = spawn();
    if (child == 0)
        _exit((*address, 0));
    printf("read: ");
    finish(child);
}

static inline void try_write(volatile char *address)
{
    pid_t child = spawn();
    if (child == 0)
        _exit(*address = 0);
    printf("write: ");
    finish(child);
}

/* One process waits until another has sent a token through the pipe. */
static inline void send_token(const int channel[2])
{
    fflush(stdout);
    MUST(write(channel[1], "", 1) == 1);
}

static inline void await_token(const int channel[2])
{
    char token;
    MUST(read(channel[0], &token, 1) == 1);
}
