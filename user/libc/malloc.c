/* malloc and its kin. Only a block's header is touched, so its pages cost nothing until used. */
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/address.h"
#include "user/libc/heap.h"

#define MAPPING_LEAD (BLOCK_ALIGNMENT - sizeof(struct block))

static struct block *header_of(void *memory)
{
    return (struct block *)memory - 1;
}

static size_t usable_bytes(const struct block *block)
{
    return block_bytes(block) - sizeof *block;
}

static void *fail(int error)
{
    errno = error;
    return NULL;
}

static struct block *map_block(size_t bytes)
{
    int flags = MAP_PRIVATE | MAP_ANONYMOUS;
    char *mapping = mmap(NULL, MAPPING_LEAD + bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;
    struct block *block = (struct block *)(mapping + MAPPING_LEAD);
    *block = (struct block){MAPPING_LEAD, bytes / BLOCK_ALIGNMENT, BLOCK_MAPPED};
    return block;
}

void *malloc(size_t size)
{
    if (size > PTRDIFF_MAX)
        return fail(ENOMEM);
    size_t bytes = round_up(size + sizeof(struct block), BLOCK_ALIGNMENT);
    struct block *block = bytes >= BIG_BLOCK ? map_block(bytes) : NULL;
    if (!block)
        block = libc_heap_take(bytes);
    return block ? block + 1 : fail(ENOMEM);
}

void free(void *memory)
{
    static const char complaint[] = "free: this block is already free, or is not from malloc\n";
    if (!memory)
        return;
    struct block *block = header_of(memory);
    if (block->kind == BLOCK_ALIGNED)
        block = (struct block *)((char *)block - block->before);
    if (block->kind == BLOCK_MAPPED) {
        munmap((char *)block - block->before, block->before + block_bytes(block));
    } else if (block->kind == BLOCK_IN_HEAP) {
        libc_heap_give(block);
    } else {
        write(STDERR_FILENO, complaint, sizeof complaint - 1);
        abort();
    }
}

/* Whole pages go back to the kernel, which will zero them if they are ever touched. */
static void clear(char *memory, size_t size)
{
    char *first = (char *)round_up((uintptr_t)memory, PAGE_SIZE);
    char *last = (char *)round_down((uintptr_t)memory + size, PAGE_SIZE);
    if (first < last && madvise(first, last - first, MADV_DONTNEED) == 0) {
        memset(memory, 0, first - memory);
        memset(last, 0, memory + size - last);
    } else {
        memset(memory, 0, size);
    }
}

void *calloc(size_t count, size_t each)
{
    size_t size;
    if (__builtin_mul_overflow(count, each, &size))
        return fail(ENOMEM);
    void *memory = malloc(size);
    if (memory && header_of(memory)->kind != BLOCK_MAPPED)
        clear(memory, size);
    return memory;
}

void *realloc(void *memory, size_t size)
{
    if (!memory)
        return malloc(size);
    size_t usable = usable_bytes(header_of(memory));
    if (size <= usable && size > usable / 2)
        return memory;
    /* Room to spare keeps a block that grows a little at a time from being copied each time. */
    bool creeping = size > usable && size < usable + usable / 4;
    void *moved = size > 0 ? malloc(creeping ? usable + usable / 4 : size) : NULL;
    if (moved)
        memcpy(moved, memory, min(size, usable));
    if (moved || size == 0)
        free(memory);
    return moved;
}

void *aligned_alloc(size_t alignment, size_t size)
{
    if (alignment == 0 || alignment & (alignment - 1))
        return fail(EINVAL);
    if (size > PTRDIFF_MAX)
        return fail(ENOMEM);
    char *outer = malloc(size + alignment);
    if (!outer || (uintptr_t)outer % alignment == 0)
        return outer;
    size_t lead = alignment - (uintptr_t)outer % alignment;
    size_t units = (block_bytes(header_of(outer)) - lead) / BLOCK_ALIGNMENT;
    *header_of(outer + lead) = (struct block){lead, units, BLOCK_ALIGNED};
    return outer + lead;
}

int posix_memalign(void **result, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *))
        return EINVAL;
    void *memory = aligned_alloc(alignment, size);
    if (!memory)
        return errno;
    *result = memory;
    return 0;
}
