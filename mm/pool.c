#include "mm/pool.h"

size_t pool_bytes(unsigned size)
{
    return sizeof(struct pool) + size * sizeof(struct frame) + bitmap_bytes(size);
}

struct pool *pool_init(void *memory, unsigned size)
{
    struct pool *pool = memory;
    pool->size = size;
    pool->load_bit = true;
    pool->empty = (struct bitmap){.words = (uint32_t *)&pool->frames[size], .size = size};
    for (unsigned i = 0; i < size; i++) {
        pool->frames[i].pool = pool;
        pool->frames[i].index = i;
        bitmap_put(&pool->empty, i, true);
    }
    return pool;
}

static void announce_load(struct pool *pool, struct frame *frame)
{
    frame->stamp = 0;
    if (pool->policy->loaded)
        pool->policy->loaded(pool, frame);
}

void pool_set_policy(struct pool *pool, const struct policy *policy, void *state)
{
    pool->policy = policy;
    pool->state = state;
    /* The policy may reorder the queue as it hears of each page, so walk the ring. */
    for (unsigned i = 0; i < pool->size; i++) {
        struct frame *frame = &pool->frames[(pool->hand + i) % pool->size];
        if (frame->page)
            announce_load(pool, frame);
    }
}

/* Every change to a frame's page or pins comes through here, to keep the pool's totals. */
static inline void frame_update(struct frame *frame, struct page *page, unsigned pins)
{
    struct pool *pool = frame->pool;
    pool->evictable += (page && !pins) - (frame->page && !frame->pins);
    if (!page || !frame->page)
        bitmap_put(&pool->empty, frame->index, !page && !pins);
    frame->page = page;
    frame->pins = pins;
}

void frame_pin(struct frame *frame)
{
    frame_update(frame, frame->page, frame->pins + 1);
}

void frame_unpin(struct frame *frame)
{
    frame_update(frame, frame->page, frame->pins - 1);
}

static void move_hand_past(struct pool *pool, const struct frame *frame)
{
    pool->hand = frame->index + 1 == pool->size ? 0 : frame->index + 1;
}

struct frame *pool_advance_hand(struct pool *pool)
{
    struct frame *frame = &pool->frames[pool->hand];
    move_hand_past(pool, frame);
    pool->steps++;
    hand_passed(frame);
    return frame;
}

struct frame *pool_take_empty(struct pool *pool)
{
    if (pool->empty.count == 0)
        return NULL;
    struct frame *frame = &pool->frames[bitmap_first(&pool->empty)];
    if (pool->hand == frame->index)
        move_hand_past(pool, frame);
    frame_pin(frame);
    return frame;
}

struct frame *pool_choose(struct pool *pool)
{
    pool->steps = 0;
    struct frame *victim = pool->policy->choose(pool);
    if (victim)
        move_hand_past(pool, victim);
    return victim;
}

static void enqueue(struct pool *pool, struct frame *frame)
{
    frame->older = pool->newest;
    frame->newer = NULL;
    *(pool->newest ? &pool->newest->newer : &pool->oldest) = frame;
    pool->newest = frame;
}

static void dequeue(struct pool *pool, struct frame *frame)
{
    *(frame->older ? &frame->older->newer : &pool->oldest) = frame->newer;
    *(frame->newer ? &frame->newer->older : &pool->newest) = frame->older;
}

void pool_make_newest(struct pool *pool, struct frame *frame)
{
    dequeue(pool, frame);
    enqueue(pool, frame);
}

void frame_insert(struct frame *frame, struct page *page)
{
    struct pool *pool = frame->pool;
    frame_update(frame, page, frame->pins);
    enqueue(pool, frame);
    pool->loads++;
    pool->just_loaded = frame;
    announce_load(pool, frame);
}

void frame_remove(struct frame *frame)
{
    struct pool *pool = frame->pool;
    if (pool->policy->removed)
        pool->policy->removed(pool, frame);
    if (pool->just_loaded == frame)
        pool->just_loaded = NULL;
    dequeue(pool, frame);
    frame_update(frame, NULL, frame->pins);
}

void pool_end_reference(struct pool *pool)
{
    while (pool->scheduled_writes)
        pool_wait_for_write(pool);
    /* The MMU set the bit when the faulting instruction ran again. Some books leave it clear. */
    if (pool->just_loaded && !pool->load_bit)
        frame_test_and_clear_accessed(pool->just_loaded);
    pool->just_loaded = NULL;
    pool->references++;
}

void pool_tick(struct pool *pool)
{
    if (pool->policy->tick)
        pool->policy->tick(pool);
}
