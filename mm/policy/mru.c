/* Most recently used: LRU's queue, taken from the other end. On a loop larger than memory, the
 * page just used is the one needed last. */
#include "policy.h"

static void mru_tick(struct pool *pool)
{
    pool_harvest(pool, pool_make_newest);
}

static struct frame *mru_choose(struct pool *pool)
{
    struct frame *frame = pool_newest(pool);
    while (frame_is_pinned(frame))
        frame = frame_older(frame);
    return frame;
}

static const struct policy mru_policy = {
    .name = "mru",
    .summary = "the most recently used page",
    .choose = mru_choose,
    .tick = mru_tick,
    .unpinned = pool_make_newest,
};
REGISTER_POLICY(mru_policy);
