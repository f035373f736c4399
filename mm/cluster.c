#include "mm/cluster.h"
#include "mm/evict.h"
#include "mm/frame.h"
#include "mm/mapping.h"
#include "mm/pageio.h"
#include "mm/swap.h"
#include "mm/wait.h"

#define POOL_SHARE   16 /* a batch is at most this fraction of the pool */
#define SWEEP_PROOF  2  /* faults in a row, each just past the last, before we guess */
#define FIRST_WINDOW 4
#define LONGEST_GAP  (1024 * PAGE_SIZE) /* of resident pages within a sweep */

unsigned cluster_size = 1;

/* A stepped pool must give the textbook's answers, so it never batches. */
static unsigned batch_size(const struct pool *pool)
{
    return pool->stepped ? 1 : min(cluster_size, pool->size / POOL_SHARE);
}

static uint64_t position(const struct frame *frame)
{
    const struct mapping *owner = frame->page->mappings;
    return owner ? (uint64_t)owner->space->pid << 32 | owner->address : frame->page->id;
}

/* Keeps the batch in order of address, so that neighbours in memory become neighbours on the
 * disk, and one command can read them back. */
static void insert_in_order(struct frame **batch, unsigned count, struct frame *frame)
{
    for (; count > 0 && position(batch[count - 1]) > position(frame); count--)
        batch[count] = batch[count - 1];
    batch[count] = frame;
}

/* A dirty page's old slot holds nothing of value, so the whole batch moves to a fresh run. */
static void write_batch(struct frame **batch, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        if (batch[i]->page->slot)
            slot_free(batch[i]->page);
    slots_seek_run(count);
    for (unsigned i = 0; i < count; i++) {
        if (slot_assign(batch[i]->page))
            swap_out_ahead(batch[i]);
        frame_unclaim(batch[i]);
    }
}

/* Clean victims go at once. Dirty ones are claimed, and go together. Returns how many in all. */
static unsigned evict_batch(struct pool *pool, unsigned size)
{
    struct frame *dirty[CLUSTER_MAX];
    unsigned chosen = 0, claimed = 0, count = 0;
    for (struct frame *victim; chosen < size && (victim = policy_victim(pool)); chosen++) {
        if (frame_is_dirty(victim))
            frame_claim(dirty[claimed++] = victim);
        else
            evict_begin(victim);
    }
    for (unsigned i = 0; i < claimed; i++) {
        struct frame *victim = dirty[i]; /* if the policy slept, it may be freed or locked now */
        if (victim->page && victim->pins == 1 && evict_begin(victim))
            insert_in_order(dirty, count++, victim);
        else
            frame_unclaim(victim);
    }
    write_batch(dirty, count);
    return chosen;
}

void evict_ahead(struct pool *pool, unsigned wanted)
{
    unsigned size = batch_size(pool);
    while (size > 1 && pool->empty.count + pool->leaving < wanted + size / 4)
        if (!disk_is_working() || swap_free_slots() < size || evict_batch(pool, size) == 0)
            break;
    disk_start();
}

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

/* A sweep goes on if the program could have reached this page from the last without a fault.
 * It ends when a guess goes unused: stepped over, or evicted before its turn. */
static bool continues_sweep(struct region *region, vaddr_t address)
{
    const struct sweep *sweep = &region->sweep;
    if (address <= sweep->last || address - sweep->last > LONGEST_GAP)
        return false;
    for (vaddr_t at = sweep->last + PAGE_SIZE; at < address; at += PAGE_SIZE) {
        pte_t *pte = pte_find(region->space->directory, at);
        if (!pte || !(*pte & PTE_PRESENT))
            return false;
    }
    return address >= sweep->read_to || page_at(region, address)->frame;
}

void read_ahead(struct region *region, vaddr_t address)
{
    struct sweep *sweep = &region->sweep;
    address = round_down(address, PAGE_SIZE);
    if (address == sweep->last)
        return;
    if (continues_sweep(region, address))
        sweep->length++;
    else
        *sweep = (struct sweep){0};
    sweep->last = address;

    /* The window grows with the evidence. The next is asked for as the program enters this one. */
    unsigned window = min(max(2 * sweep->length, FIRST_WINDOW), batch_size(region->pool));
    vaddr_t start = max(address, sweep->read_to);
    if (window < 2 || sweep->length < SWEEP_PROOF || start >= address + window * PAGE_SIZE)
        return;
    sweep->read_to = min(start + window * PAGE_SIZE, region->end);
    read_range(region, start, sweep->read_to);
}
