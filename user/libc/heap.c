/* The heap: blocks laid end to end below the break, with the free ones listed by size.
 * A header of size 0 ends each run of blocks; a new run starts if the program moves the break. */
#include "user/libc/heap.h"

#include <stdbool.h>
#include <unistd.h>

#include "lib/address.h"

#define EXACT_BINS 32 /* one for each small size; after them, one for each power of two */
#define BINS       (EXACT_BINS + 28)
#define GROWTH     (16 * PAGE_SIZE)

struct free_block {
    struct block header;
    struct free_block *next, **link; /* link is the pointer that points here */
};

static struct free_block *bins[BINS];
static char *heap_end; /* the break, when we last moved it */

static unsigned bin_for(size_t bytes)
{
    size_t units = bytes / BLOCK_ALIGNMENT;
    return units < EXACT_BINS ? units : EXACT_BINS + 31u - __builtin_clz(units);
}

static struct block *block_at(void *base, size_t offset)
{
    return (struct block *)((char *)base + offset);
}

static struct block *block_after(struct block *block)
{
    return block_at(block, block_bytes(block));
}

static void set_size(struct block *block, size_t bytes)
{
    block->size = bytes / BLOCK_ALIGNMENT;
    block_after(block)->before = bytes;
}

static void list(struct block *header)
{
    struct free_block *block = (struct free_block *)header;
    header->kind = BLOCK_FREE;
    block->link = &bins[bin_for(block_bytes(header))];
    block->next = *block->link;
    if (block->next)
        block->next->link = &block->next;
    *block->link = block;
}

static void unlist(struct block *header)
{
    struct free_block *block = (struct free_block *)header;
    *block->link = block->next;
    if (block->next)
        block->next->link = block->link;
}

/* Joins an unlisted block to its free neighbours. The result is unlisted too. */
static struct block *coalesce(struct block *block)
{
    struct block *next = block_after(block), *previous = (void *)((char *)block - block->before);
    block->kind = BLOCK_FREE;
    if (next->kind == BLOCK_FREE) {
        unlist(next);
        set_size(block, block_bytes(block) + block_bytes(next));
    }
    if (previous == block || previous->kind != BLOCK_FREE)
        return block;
    unlist(previous);
    set_size(previous, block_bytes(previous) + block_bytes(block));
    return previous;
}

/* Makes `block` the last of the heap, reaching up to `end`. */
static void end_heap_with(struct block *block, char *end)
{
    struct block *fence = (struct block *)end - 1;
    *fence = (struct block){.kind = BLOCK_IN_HEAP};
    set_size(block, (char *)fence - (char *)block);
    heap_end = end;
}

static struct block *grow(size_t bytes)
{
    char *start = sbrk(0);
    uintptr_t end = round_up((uintptr_t)start + bytes + GROWTH, PAGE_SIZE);
    if (end < (uintptr_t)start || brk((void *)end) < 0)
        return NULL;
    struct block *block = (struct block *)round_up((uintptr_t)start, BLOCK_ALIGNMENT) - 1;
    if (start != heap_end) {
        block = block_at(block, BLOCK_ALIGNMENT);
        block->before = 0;
    }
    end_heap_with(block, (char *)end);
    return coalesce(block);
}

static void shrink(struct block *block)
{
    bool last = (char *)(block_after(block) + 1) == heap_end;
    if (!last || block_bytes(block) < BIG_BLOCK || sbrk(0) != heap_end)
        return;
    char *end = (char *)round_up((uintptr_t)block + GROWTH, PAGE_SIZE);
    if (brk(end) == 0)
        end_heap_with(block, end);
}

static struct block *first_fit(size_t bytes)
{
    for (unsigned bin = bin_for(bytes); bin < BINS; bin++) {
        for (struct free_block *block = bins[bin]; block; block = block->next) {
            if (block_bytes(&block->header) >= bytes) {
                unlist(&block->header);
                return &block->header;
            }
        }
    }
    return NULL;
}

struct block *libc_heap_take(size_t bytes)
{
    struct block *block = first_fit(bytes);
    if (!block)
        block = grow(bytes);
    if (!block)
        return NULL;
    size_t spare = block_bytes(block) - bytes;
    if (spare > 0) {
        set_size(block, bytes);
        set_size(block_after(block), spare);
        list(block_after(block));
    }
    block->kind = BLOCK_IN_HEAP;
    return block;
}

void libc_heap_give(struct block *block)
{
    block = coalesce(block);
    shrink(block);
    list(block);
}
