#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/address.h"
#include "user/support/demo.h"

#define PAGES_PER_MIB (MIB / PAGE_SIZE)

static const char usage[] =
    "usage: hog [SIZE]\n"
    "Writes to new pages until the kernel runs out of memory and kills it.\n"
    "With a SIZE (pages, 8M, or 2x the pool), it stops there and holds what it has.\n";

int main(int argc, char **argv)
{
    const char *size = *parse_flags(argc, argv, usage, NULL, 1);
    struct vmstat now = read_vmstat();
    uint32_t capacity = now.frames + now.slots;
    uint32_t pages = size ? parse_pages("the size", size) : min(2 * capacity, 2560 * PAGES_PER_MIB);

    /* Memory is overcommitted: asking for more than exists succeeds, and using it does not. */
    uint32_t(*memory)[PAGE_SIZE / sizeof(uint32_t)] = map_pages(pages);
    fprintf(stderr, "hog: mapped %u pages; the frames and swap can hold %u\n", pages, capacity);
    for (uint32_t used = 1; used <= pages; used++) {
        memory[used - 1][0] = used;
        if (used >= PAGES_PER_MIB && (used & (used - 1)) == 0)
            fprintf(stderr, "hog: %u MiB\n", used / PAGES_PER_MIB);
    }
    fprintf(stderr, "hog: holding %u pages until killed\n", pages);
    for (;;)
        pause();
}
