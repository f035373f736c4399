/* The page cleaner. WSClock's ages are in CPU time, so the dirty pages of a sleeping process never
 * grow old, and are never written. If they fill memory, a running process is left to turn over the
 * last few clean frames for ever. So while overload lasts, dirty pages are slowly made clean. */
#include "mm/pool.h"

#define OVERLOADS_PER_WRITE 16

void pool_overloaded(struct pool *pool)
{
    if (pool->stepped || pool->write_limit == 0 || ++pool->overloads % OVERLOADS_PER_WRITE != 0)
        return;
    for (struct frame *frame = pool->oldest; frame; frame = frame->newer) {
        if (!frame_is_pinned(frame) && frame_is_dirty(frame)) {
            pool_make_newest(pool, frame); /* each gets its turn, even if this is dirtied again */
            frame_schedule_write(frame);
            return;
        }
    }
}
