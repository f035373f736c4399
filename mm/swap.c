#include "mm/swap.h"
#include "kernel/log.h"
#include "mm/pools.h"
#include "mm/ram.h"
#include "mm/stats.h"
#include "mm/trace.h"

#define RETIREMENTS_REPORTED 8

static struct bitmap free_slots;
static slot_t cursor; /* pages that leave one after another get slots one after another */

bool slots_init(slot_t last, const slot_t *bad, unsigned bad_count)
{
    free_slots.words = ram_alloc(bitmap_bytes(last + 1));
    if (!free_slots.words)
        return false;
    free_slots.size = last + 1;
    for (slot_t slot = 1; slot <= last; slot++)
        bitmap_put(&free_slots, slot, true);
    for (unsigned i = 0; i < bad_count; i++)
        if (bad[i] <= last)
            bitmap_put(&free_slots, bad[i], false);
    vmstat.slots = last;
    vmstat.bad_slots = last - free_slots.count;
    return true;
}

uint32_t swap_free_slots(void)
{
    return free_slots.count;
}

bool slot_is_free(slot_t slot)
{
    return bitmap_has(&free_slots, slot);
}

slot_t slots_seek_run(unsigned count)
{
    slot_t first = bitmap_find_run(&free_slots, cursor, count);
    if (first == BITMAP_NONE)
        first = bitmap_find_run(&free_slots, 0, count);
    if (first == BITMAP_NONE)
        return 0;
    return cursor = first;
}

static void set_slot(struct page *page, slot_t slot)
{
    if (tracing)
        trace_slot(slot ? slot : page->slot, slot ? page : NULL);
    page->slot = slot;
}

void slot_give_up(struct page *page)
{
    if (page->slot) {
        page->dirty = true;
        slot_free(page);
    }
}

static void reclaim_slots(void)
{
    for (struct pool *pool = global_pool; pool; pool = pool->next)
        for (struct frame *frame = pool->oldest; frame; frame = frame->newer)
            if (frame->io == IO_NONE)
                slot_give_up(frame->page);
}

bool slot_assign(struct page *page)
{
    if (!disk_is_working())
        return false;
    if (page->slot)
        return true;
    if (free_slots.count == 0)
        reclaim_slots();
    if (free_slots.count == 0)
        return false;
    set_slot(page, slots_seek_run(1));
    bitmap_put(&free_slots, page->slot, false);
    return true;
}

void slot_free(struct page *page)
{
    if (slot_is_free(page->slot))
        panic("slot %u is freed twice, now by page %u", page->slot, page->id);
    bitmap_put(&free_slots, page->slot, true);
    set_slot(page, 0);
}

void slot_retire(struct page *page)
{
    static unsigned reported;
    if (disk_is_working() && reported++ < RETIREMENTS_REPORTED)
        kprintf("swap: cannot write sector %u; slot %u is retired%s\n", slot_sector(page->slot),
                page->slot, reported == RETIREMENTS_REPORTED ? " (vmstat counts any more)" : "");
    vmstat.bad_slots++;
    set_slot(page, 0);
}
