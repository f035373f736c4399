/* Shows that fork copies no page, and that the first write to a shared one does. */
#include <err.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/address.h"
#include "user/support/demo.h"

#define STEP_WIDTH 36

static const char usage[] =
    "usage: cowdemo [SIZE]\n"
    "Forks with SIZE of memory (16 pages), and shows when its pages are copied.\n";

static volatile char (*pages)[PAGE_SIZE];
static uint32_t count;

static void write_pages(uint32_t how_many, char letter)
{
    for (uint32_t i = 0; i < how_many; i++)
        pages[i][0] = letter;
}

static void read_pages(uint32_t how_many, char letter)
{
    for (uint32_t i = 0; i < how_many; i++)
        if (pages[i][0] != letter)
            errx(EXIT_FAILURE, "WRONG DATA: page %u holds '%c', not '%c'", i, pages[i][0], letter);
}

/* Does one step, and prints the copies that the kernel made meanwhile and the pages' state. */
static void step(const char *what, void (*touch)(uint32_t, char), uint32_t how_many, char letter)
{
    read_vmstat(); /* our stack is copy-on-write too: get its copy out of the way */
    uint32_t before = read_vmstat().cow_copies;
    touch(how_many, letter);
    uint32_t copies = read_vmstat().cow_copies - before;
    struct region_info region = region_at((void *)pages);
    printf("%-*s %6u %8u %6u %7u\n", STEP_WIDTH, what, copies, region.resident, region.shared,
           region.swapped);
    fflush(stdout);
}

static _Noreturn void be_the_child(void)
{
    sched_yield(); /* the parent copies its own stack on its way to wait */
    step("The child reads every page", read_pages, count, 'p');
    step("The child writes a quarter of them", write_pages, count / 4, 'c');
    step("The child writes the same ones again", write_pages, count / 4, 'c');
    exit(EXIT_SUCCESS);
}

static void fork_and_wait(void)
{
    pid_t child = fork();
    if (child < 0)
        err(EXIT_FAILURE, "cannot fork");
    if (child == 0)
        be_the_child();
    int status;
    if (waitpid(child, &status, 0) < 0 || status != 0)
        errx(EXIT_FAILURE, "the child failed");
}

int main(int argc, char **argv)
{
    const char *size = *parse_flags(argc, argv, usage, NULL, 1);
    count = parse_pages("the size", size ? size : "16");
    require_pages(count + count / 4);
    pages = map_pages(count);

    int title_width = printf("cowdemo: %u pages", count);
    printf("%*s COPIES RESIDENT SHARED SWAPPED\n", STEP_WIDTH - title_width, "");
    step("The parent writes every page; fork", write_pages, count, 'p');
    fork_and_wait();
    step("The child exits; the parent reads", read_pages, count, 'p');
    step("The parent writes every page", write_pages, count, 'q');
    puts("A page is copied when it is written while shared. The last sharer just keeps it.");
    return EXIT_SUCCESS;
}
