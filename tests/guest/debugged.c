/* One of each kind of fault, for the tests of GDB's commands. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/address.h"

#define PAGES 48

static volatile char pages[PAGES][PAGE_SIZE] __attribute__((aligned(PAGE_SIZE)));
static volatile char *huge;

static void fill(void)
{
    pages[0][0] = 1;
    pages[1][0] = 2;
    pages[2][0] = 3;
    for (int i = 0; i < PAGES; i++)
        pages[i][0] = (char)(i + 1);
}

static void filled(void)
{
}

static void grow_stack(void)
{
    volatile char deep[3 * PAGE_SIZE];
    deep[0] = 0;
    (void)deep;
}

static void write_in_child(void)
{
    pages[0][0] = 1;
    if (fork() == 0) {
        pages[0][0] = 2;
        _exit(0);
    }
    wait(NULL);
}

static void misbehave(void)
{
    *(volatile char *)misbehave = 0;
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        puts("waiting");
        while (strcmp(argv[1], "spin") == 0)
            continue;
        sleep(1000);
    }
    fill();
    huge = mmap(NULL, HUGE_PAGE_SIZE, PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB, -1, 0);
    huge[0] = 1;
    filled();
    grow_stack();
    write_in_child();
    misbehave();
}
