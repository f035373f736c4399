/* Addresses and pages. */
#pragma once

#include <stdint.h>

typedef uint32_t vaddr_t; /* a virtual address */
typedef uint32_t paddr_t; /* a physical address */

#define PAGE_SIZE      4096u
#define PAGE_WORDS     (PAGE_SIZE / sizeof(uint32_t))
#define HUGE_PAGE_SIZE (1024 * PAGE_SIZE)
#define MIB            (1024u * 1024u)

/* `unit` is a power of two. */
static inline uint32_t round_down(uint32_t value, uint32_t unit)
{
    return value & ~(unit - 1);
}

static inline uint32_t round_up(uint32_t value, uint32_t unit)
{
    return round_down(value + unit - 1, unit);
}

static inline uint32_t pages_for(uint32_t bytes)
{
    return bytes / PAGE_SIZE + (bytes % PAGE_SIZE != 0);
}

static inline uint32_t min(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t max(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}
