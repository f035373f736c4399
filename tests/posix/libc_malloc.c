/* Blocks of every size keep their contents through a seeded mix of malloc's family. */
#include "support.h"

#define BLOCKS 64

static unsigned char *blocks[BLOCKS];
static size_t sizes[BLOCKS];

static void holds(const unsigned char *block, size_t size, int byte)
{
    MUST(block && (uintptr_t)block % 16 == 0);
    for (size_t i = 0; i < size; i += i < 64 || size - i < 128 ? 1 : 61)
        MUST(block[i] == byte);
}

static void replace(int index, int how, size_t size)
{
    if (how == 0) {
        blocks[index] = realloc(blocks[index], size);
        holds(blocks[index], size < sizes[index] ? size : sizes[index], index);
        return;
    }
    free(blocks[index]);
    if (how == 1) {
        holds(blocks[index] = calloc(size, 1), size, 0);
    } else if (how == 2) {
        size_t alignment = 16u << rand() % 10;
        MUST(posix_memalign((void **)&blocks[index], alignment, size) == 0);
        MUST((uintptr_t)blocks[index] % alignment == 0);
    } else {
        blocks[index] = malloc(size);
    }
}

int main(void)
{
    size_t total = 0;
    for (int step = 0; step < 500; step++) {
        int index = rand() % BLOCKS, how = rand() % 4, bits = step % 100 ? rand() % 15 : 18;
        size_t size = 1 + rand() % (1 << bits) + (bits == 18 ? MANY * PAGE : 0);
        if (blocks[index])
            holds(blocks[index], sizes[index], index);
        replace(index, how, size);
        memset(blocks[index], index, sizes[index] = size);
        total += size;
        if (step == 250)
            MUST(sbrk(100) != (void *)-1); /* the heap must cope with a break that others move */
    }
    SHOW(total);
    volatile size_t huge = SIZE_MAX - 8;
    void *(*volatile allocate)(size_t, size_t) = calloc; /* Clang assumes that it keeps errno */
    SHOW(allocate(huge, 1) == NULL && errno == ENOMEM);
    SHOW(allocate(huge / 2, 4) == NULL && errno == ENOMEM);
    SHOW(posix_memalign((void **)blocks, 24, 1));
    return 0;
}
