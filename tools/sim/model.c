/* A model of the MMU and the disk, with the kernel's own pools and policies on top of it. */
#include <stdlib.h>
#include <string.h>

#include "mm/pool.h"

struct page {
    struct frame *frame; /* NULL while it is on the disk */
    bool accessed, dirty;
    bool touched; /* it is in the model's list of that name */
    bool writing;
};

/* Policies name no model in their calls, so there is one at a time. */
static struct {
    struct pool *pool;
    struct page *pages;
    struct page **touched; /* every page that has Accessed set, and perhaps others */
    size_t touched_count;
    struct frame **writing; /* pool->scheduled_writes of them */
} model;

void hand_passed(struct frame *frame)
{
    (void)frame;
}

bool frame_is_accessed(const struct frame *frame)
{
    return frame->page && frame->page->accessed;
}

bool frame_is_dirty(const struct frame *frame)
{
    return frame->page && frame->page->dirty;
}

bool frame_test_and_clear_accessed(struct frame *frame)
{
    bool accessed = frame_is_accessed(frame);
    if (accessed)
        frame->page->accessed = false;
    return accessed;
}

void pool_harvest(struct pool *pool, frame_visitor *visit)
{
    for (unsigned i = 0; i < pool->size; i++)
        if (!frame_is_pinned(&pool->frames[i]) && frame_test_and_clear_accessed(&pool->frames[i]))
            visit(pool, &pool->frames[i]);
}

uint32_t frame_page_id(const struct frame *frame)
{
    return frame->page - model.pages + 1;
}

uint32_t frame_owner_time(const struct frame *frame)
{
    return frame->pool->references;
}

void frame_schedule_write(struct frame *frame)
{
    frame->page->dirty = false;
    frame_pin(frame);
    model.writing[frame->pool->scheduled_writes++] = frame;
    frame->pool->writebacks++;
}

void pool_wait_for_write(struct pool *pool)
{
    while (pool->scheduled_writes)
        frame_unpin(model.writing[--pool->scheduled_writes]);
}
