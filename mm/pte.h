/* Two-level page tables. An address is 10 bits of directory, 10 of table and 12 of offset. */
#pragma once

#include "lib/x86.h"
#include "mm/pte_bits.h"
#include <stdbool.h>
#include <stddef.h>

typedef uint32_t pte_t;

#define TABLE_ENTRIES 1024u

extern pte_t kernel_directory[TABLE_ENTRIES]; /* from boot/entry.S */
extern pte_t *active_directory;               /* the one in CR3 */

static inline unsigned directory_index(vaddr_t address)
{
    return address / HUGE_PAGE_SIZE;
}

static inline unsigned table_index(vaddr_t address)
{
    return address / PAGE_SIZE % TABLE_ENTRIES;
}

/* The one place where an entry changes. The TLB keeps a copy of a present entry, and goes on
 * using it, without setting Accessed or Dirty again, until it is told to forget it. */
static inline void pte_set(pte_t *directory, vaddr_t address, pte_t *entry, pte_t value)
{
    pte_t old = *entry;
    *entry = value;
    if (old & PTE_PRESENT && old != value && directory == active_directory)
        invlpg(address);
}

/* A directory with the kernel in it and nothing else, or NULL. */
pte_t *directory_create(void);
void directory_destroy(pte_t *directory);
void directory_activate(pte_t *directory);

/* The entry for an address, or NULL if no table covers it. */
pte_t *pte_find(pte_t *directory, vaddr_t address);

/* The same, but makes the table. NULL means no RAM. */
pte_t *pte_create(pte_t *directory, vaddr_t address);

/* The first entry in use from *address up to `end`, or NULL. Moves *address to it. */
pte_t *pte_next(pte_t *directory, vaddr_t *address, vaddr_t end);

/* Frees the tables that cover any of this range and have no entry in use. */
void page_tables_prune(pte_t *directory, vaddr_t start, vaddr_t end);
unsigned page_tables_count(pte_t *directory);
