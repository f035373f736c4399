/* Least recently used. The hardware keeps no order of use, so each tick moves the pages used
 * since the last one to the new end of the queue. With a tick per reference, that is exact. */
#include "policy.h"

static void lru_tick(struct pool *pool)
{
    pool_harvest(pool, pool_make_newest);
}

static struct frame *lru_choose(struct pool *pool)
{
    struct frame *frame = pool_oldest(pool);
    while (frame_is_pinned(frame))
        frame = frame_newer(frame);
    return frame;
}

static const struct policy lru_policy = {
    .name = "lru",
    .summary = "the least recently used page",
    .choose = lru_choose,
    .tick = lru_tick,
    .unpinned = pool_make_newest,
};
REGISTER_POLICY(lru_policy);
