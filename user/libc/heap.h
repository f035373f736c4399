/* The blocks that malloc hands out, and the heap that holds the small ones. */
#pragma once

#include <stddef.h>

#define BLOCK_ALIGNMENT 16
#define BIG_BLOCK       (128 * 1024) /* from this size up, free memory goes back to the kernel */

enum block_kind {
    BLOCK_FREE,
    BLOCK_IN_HEAP,
    BLOCK_MAPPED,  /* has a mapping to itself */
    BLOCK_ALIGNED, /* lies inside another block */
};

/* Stands just before the bytes that the program gets. */
struct block {
    size_t before;    /* bytes back to the previous block, the mapping or the enclosing block */
    size_t size : 28; /* in units of BLOCK_ALIGNMENT, this header included */
    size_t kind : 4;
};

static inline size_t block_bytes(const struct block *block)
{
    return (size_t)block->size * BLOCK_ALIGNMENT;
}

/* `bytes` is a multiple of BLOCK_ALIGNMENT and includes the header. NULL if the heap cannot grow.
 */
struct block *libc_heap_take(size_t bytes);
void libc_heap_give(struct block *block);
