/* Swap slots: the page-sized places on the swap disk. Slot 0 is the disk's header. */
#pragma once

#include "mm/page.h"

#define SLOTS_MAX (1u << 20) /* 4 GiB */

static inline uint32_t slot_sector(slot_t slot)
{
    return slot * SECTORS_PER_PAGE;
}

/* Takes the first ATA disk that has a swap header, and says what it found. */
void swap_init(bool dma, unsigned cluster);

/* Slots 1 to `last` become free, but for those in `bad`. False if there is no RAM to track them. */
bool slots_init(slot_t last, const slot_t *bad, unsigned bad_count);

uint32_t swap_free_slots(void);
bool slot_is_free(slot_t slot);

/* Makes sure that a page has a slot to be written to. If none is free, resident pages give up
 * theirs. False if swap is still full, or absent. */
bool slot_assign(struct page *page);
void slot_free(struct page *page);

/* A resident page can do without its slot, at the price of a write when it is next evicted. */
void slot_give_up(struct page *page);

/* Takes a page's slot from it after a failed write, never to be used again. */
void slot_retire(struct page *page);

/* Arranges for the next `count` slots assigned to be adjacent, if there is such a run.
 * Returns its first slot, or 0. */
slot_t slots_seek_run(unsigned count);
