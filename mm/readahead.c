/* Read-ahead. While a program sweeps through a region, it works on one window of pages while the
 * disk reads the next:
 *
 *       last                       trigger                     read_to
 *   ------|------------------------->|-------------------------->|--------
 *    used |  arrived, and mapped     |  being read               |  on disk
 *
 * Its fault at the trigger proves that the guesses were good, and asks for another window. */
#include "mm/cluster.h"
#include "mm/evict.h"
#include "mm/mapping.h"
#include "mm/pageio.h"
#include "mm/wait.h"

#define SWEEP_PROOF  2  /* faults in a row, each just past the last, before we guess */
#define ZERO_PROOF   32 /* the same for new memory, where a wrong guess takes a frame for nothing */
#define FIRST_WINDOW 4
#define LONGEST_GAP  (1024 * PAGE_SIZE) /* of resident pages within a sweep */

static bool worth_reading(const struct page *page)
{
    return page && page->slot && !page->frame && !page->loading;
}

static struct page *page_at(struct region *region, vaddr_t address)
{
    pte_t *pte = pte_find(region->space->directory, address);
    return pte ? pte_page(*pte) : NULL;
}

static void read_range(struct region *region, vaddr_t start, vaddr_t end)
{
    struct pool *pool = region->pool;
    unsigned wanted = 0;
    for (vaddr_t at = start; at < end; at += PAGE_SIZE)
        wanted += worth_reading(page_at(region, at));
    if (wanted == 0)
        return;
    evict_ahead(pool, wanted);
    while (pool->empty.count < wanted && pool->leaving)
        vm_wait();
    for (vaddr_t at = start; at < end && pool->empty.count; at += PAGE_SIZE) {
        struct page *page = page_at(region, at);
        if (worth_reading(page)) {
            struct frame *frame = frame_get_empty(pool);
            swap_in_ahead(page, frame);
            frame_put(frame);
        }
    }
    disk_start();
    evict_ahead(pool, wanted); /* so that the next window finds its frames ready */
}

static bool is_resident(struct region *region, vaddr_t address)
{
    struct page *page = address < region->end ? page_at(region, address) : NULL;
    return page && page->frame;
}

/* A sweep goes on if the program could have reached this page from the last without a fault.
 * It ends when guesses go unused: one is stepped over, or two are evicted before their turn. */
static bool continues_sweep(struct region *region, vaddr_t address)
{
    const struct sweep *sweep = &region->sweep;
    if (address <= sweep->last || address - sweep->last > LONGEST_GAP)
        return false;
    for (vaddr_t at = sweep->last + PAGE_SIZE; at < address; at += PAGE_SIZE) {
        pte_t *pte = pte_find(region->space->directory, at);
        if (!pte || !(*pte & PTE_PRESENT) || (at < sweep->mapped_to && !(*pte & PTE_ACCESSED)))
            return false;
    }
    return address >= sweep->read_to || is_resident(region, address) ||
           is_resident(region, address + PAGE_SIZE);
}

/* Each window is twice the last, up to a whole batch. */
static void read_next_window(struct region *region, vaddr_t address)
{
    struct sweep *sweep = &region->sweep;
    unsigned last_window = (sweep->read_to - sweep->trigger) / PAGE_SIZE;
    unsigned window = min(max(2 * last_window, FIRST_WINDOW), batch_size(region->pool));
    sweep->trigger = min(max(address, sweep->read_to), region->end);
    sweep->read_to = min(sweep->trigger + window * PAGE_SIZE, region->end);
    read_range(region, sweep->trigger, sweep->read_to);
}

/* Spares the program a fault on each page that has arrived. */
static void map_up_to_trigger(struct region *region, vaddr_t address)
{
    vaddr_t at = max(address + PAGE_SIZE, region->sweep.mapped_to);
    for (; at < min(region->sweep.trigger, region->end); at += PAGE_SIZE) {
        struct page *page = page_at(region, at);
        if (!page || !page->frame || page_is_busy(page))
            break;
        map_page(region, at);
    }
    region->sweep.mapped_to = at;
}

static bool zero_and_map(struct region *region, vaddr_t address, struct page *page)
{
    page->accessed = true; /* as any guess starts out */
    if (page_in(page, region->pool) != FAULT_OK)
        return false;
    map_page(region, address);
    region->sweep.mapped_to = address + PAGE_SIZE;
    return true;
}

/* A sweep through new memory needs no disk, but can still be spared its faults. */
static void zero_ahead(struct region *region, vaddr_t address, struct page *page)
{
    vaddr_t end = min(address + batch_size(region->pool) * PAGE_SIZE, region->end);
    bool going = zero_and_map(region, address, page);
    for (vaddr_t at = address + PAGE_SIZE; going && at < end; at += PAGE_SIZE) {
        if (page_at(region, at) || first_touch(region, at, &page) != FAULT_OK)
            return;
        going = zero_and_map(region, at, page);
        page_release(page);
    }
}

void read_ahead(struct region *region, vaddr_t address, struct page *page)
{
    struct sweep *sweep = &region->sweep;
    address = round_down(address, PAGE_SIZE);
    if (address == sweep->last || batch_size(region->pool) < 2)
        return;
    if (continues_sweep(region, address))
        sweep->length++;
    else
        *sweep = (struct sweep){0};
    sweep->last = address;
    bool is_new = !page->frame && !page->slot;
    if (is_new && !region->object && sweep->length >= ZERO_PROOF)
        zero_ahead(region, address, page);
    if (is_new || sweep->length < SWEEP_PROOF)
        return;
    if (address >= sweep->trigger)
        read_next_window(region, address);
    page_wait(page);
    map_up_to_trigger(region, address);
}
