/* A set of small numbers, used for what is free: RAM pages, empty frames and swap slots. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct bitmap {
    uint32_t *words; /* bitmap_bytes(size) of them, zero at first */
    uint32_t size;
    uint32_t count;  /* of members */
    uint32_t lowest; /* no member is below this */
};

#define BITMAP_NONE UINT32_MAX

static inline size_t bitmap_bytes(uint32_t size)
{
    return (size / 32 + 1) * sizeof(uint32_t);
}

static inline bool bitmap_has(const struct bitmap *set, uint32_t number)
{
    return set->words[number / 32] >> number % 32 & 1;
}

/* Makes `number` a member or not, whichever it was before. */
static inline void bitmap_put(struct bitmap *set, uint32_t number, bool member)
{
    if (bitmap_has(set, number) == member)
        return;
    set->words[number / 32] ^= 1u << number % 32;
    set->count += member ? 1 : -1;
    if (number < set->lowest)
        set->lowest = number;
}

/* The lowest member, or BITMAP_NONE. */
uint32_t bitmap_first(struct bitmap *set);

/* The first of `length` consecutive members at or after `from`, or BITMAP_NONE. */
uint32_t bitmap_find_run(const struct bitmap *set, uint32_t from, uint32_t length);
