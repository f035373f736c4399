/* What policy.h promises that needs no hardware, and the list of policies. */
#include "mm/pool.h"

/* The linker brackets the section that REGISTER_POLICY fills with these two names. */
extern const struct policy *const policies_start[] __asm__("__start_policies");
extern const struct policy *const policies_end[] __asm__("__stop_policies");

static int lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static int compare_names(const char *a, const char *b)
{
    while (*a && lower(*a) == lower(*b))
        a++, b++;
    return lower(*a) - lower(*b);
}

const struct policy *policy_at(unsigned index)
{
    for (const struct policy *const *entry = policies_start; entry < policies_end; entry++) {
        unsigned before = 0;
        for (const struct policy *const *other = policies_start; other < policies_end; other++)
            before += compare_names((*other)->name, (*entry)->name) < 0;
        if (before == index)
            return *entry;
    }
    return NULL;
}

const struct policy *policy_find(const char *name)
{
    for (const struct policy *const *entry = policies_start; entry < policies_end; entry++)
        if (compare_names((*entry)->name, name) == 0)
            return *entry;
    return NULL;
}

unsigned pool_size(const struct pool *pool)
{
    return pool->size;
}

struct frame *pool_frame(struct pool *pool, unsigned index)
{
    return &pool->frames[index];
}

struct frame *pool_oldest(struct pool *pool)
{
    return pool->oldest;
}

struct frame *pool_newest(struct pool *pool)
{
    return pool->newest;
}

void *pool_state(struct pool *pool)
{
    return pool->state;
}

uint32_t pool_tau(const struct pool *pool)
{
    return pool->tau;
}

unsigned pool_scheduled_writes(const struct pool *pool)
{
    return pool->scheduled_writes;
}

unsigned pool_write_limit(const struct pool *pool)
{
    return pool->write_limit;
}

unsigned frame_index(const struct frame *frame)
{
    return frame->index;
}

struct frame *frame_newer(struct frame *frame)
{
    return frame->newer;
}

struct frame *frame_older(struct frame *frame)
{
    return frame->older;
}

bool frame_is_pinned(const struct frame *frame)
{
    return frame->pins || !frame->page;
}

uint32_t frame_stamp(const struct frame *frame)
{
    return frame->stamp;
}

void frame_set_stamp(struct frame *frame, uint32_t stamp)
{
    frame->stamp = stamp;
}
