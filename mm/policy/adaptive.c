/* Adaptive: LRU is right when what was used last will be used next, and LIRS (Jiang and Zhang,
 * 2002) when loops and scans would flush memory. Keep score of both, and evict as the leader would.
 * Time here is the number of pages loaded. docs/adaptive.md explains the design. */
#include "page_set.h"

#define HISTORY_PER_FRAME 3  /* pages remembered */
#define READS_PER_LOAD    32 /* of Accessed bits, on average */
#define LOADS_PER_GROWTH  64 /* of the hot set's limit by one page, on average */
#define STEPS_TO_REGROW   64
#define HEAD_START        64 /* as a fraction of the frames */

/* A frame's stamp is the time until which its page is too new to judge, or else this. */
#define CHOSEN 0

struct adaptive {
    struct page_set history; /* when each page was last seen in use */
    struct page_set recent;  /* the pages that LRU would keep */
    struct page_set hot;     /* the pages that LIRS would keep */
    unsigned frames, resident, hot_limit, hot_max;
    int lead; /* LIRS's hits less LRU's */
    uint32_t now, last_harvest;
    uint32_t burst;       /* sightings of a page no farther apart than this are one use */
    struct frame *passed; /* the search for a cold page resumes after this frame of the queue */
};

static size_t adaptive_state_size(unsigned frames)
{
    return sizeof(struct adaptive) + page_set_bytes(HISTORY_PER_FRAME * frames) +
           2 * page_set_bytes(frames);
}

static void start(struct adaptive *state, unsigned frames)
{
    void *memory = page_set_init(&state->history, HISTORY_PER_FRAME * frames, state + 1);
    memory = page_set_init(&state->recent, frames, memory);
    page_set_init(&state->hot, frames, memory);
    state->frames = frames;
    unsigned cold_share = frames < 16 ? frames / 8 : frames / 32 + 2;
    state->hot_limit = state->hot_max = frames - cold_share;
    state->burst = cold_share / 2;
}

/* Stays right when time wraps round. */
static bool is_before(uint32_t time, uint32_t other)
{
    return (int32_t)(time - other) < 0;
}

static bool is_hot(struct adaptive *state, struct frame *frame)
{
    return page_set_find(&state->hot, frame_page_id(frame));
}

/* LIRS has a small head start, so that a few stray pages do not decide for all the rest. */
static bool lirs_leads(const struct adaptive *state)
{
    return state->lead + (int)(state->frames / HEAD_START) >= 0;
}

static void make_newest(struct pool *pool, struct frame *frame)
{
    struct adaptive *state = pool_state(pool);
    if (state->passed == frame)
        state->passed = frame_older(frame);
    pool_make_newest(pool, frame);
}

/* Learning. */

/* A point to each that had kept the page. The lead is capped, so that it can soon change hands. */
static void score(struct adaptive *state, bool lirs_hit, bool lru_hit)
{
    int lead = state->lead + lirs_hit - lru_hit, cap = state->frames / 4 + 1;
    if (-cap <= lead && lead <= cap)
        state->lead = lead;
}

/* LIRS's test: the page has been used twice since some hot page was last used. */
static bool beats_oldest_hot(struct adaptive *state, const struct member *last_use)
{
    const struct member *oldest = page_set_oldest(&state->hot);
    return last_use && oldest && is_before(oldest->time, last_use->time);
}

static void make_hot(struct adaptive *state, uint32_t page)
{
    page_set_put(&state->hot, page, state->now);
    if (state->hot.count > state->hot_limit)
        page_set_remove(&state->hot, page_set_oldest(&state->hot)->page);
}

/* The frame's Accessed bit was found set. */
static void seen(struct pool *pool, struct frame *frame)
{
    struct adaptive *state = pool_state(pool);
    uint32_t page = frame_page_id(frame);
    const struct member *last = page_set_find(&state->history, page);
    bool new_use = !last || state->now - last->time > state->burst;
    bool hot = page_set_find(&state->hot, page);

    if (new_use)
        score(state, hot, page_set_find(&state->recent, page));
    if (hot || state->hot.count < state->hot_limit || (new_use && beats_oldest_hot(state, last)))
        make_hot(state, page);
    page_set_put(&state->recent, page, state->now);
    page_set_put(&state->history, page, state->now);
    frame_set_stamp(frame, state->now + state->burst);
    make_newest(pool, frame);
}

/* Then there is nothing to decide, and so nothing worth learning. */
static bool memory_is_plentiful(const struct adaptive *state)
{
    return state->resident < state->frames / 2;
}

static void harvest_every(struct pool *pool, struct adaptive *state, uint32_t loads)
{
    if (!memory_is_plentiful(state) && state->now - state->last_harvest > loads) {
        state->last_harvest = state->now;
        pool_harvest(pool, seen);
    }
}

/* In steps, so that the pages which it takes in are neighbours, and later go to disk together. */
static void regrow_hot_set(struct adaptive *state)
{
    unsigned step = state->frames / STEPS_TO_REGROW + 1, room = state->hot_max - state->hot_limit;
    if (state->now % (step * LOADS_PER_GROWTH) == 0)
        state->hot_limit += step < room ? step : room;
}

/* A load is not a use: a page that was read ahead gets a long while to be seen. */
static void adaptive_loaded(struct pool *pool, struct frame *frame)
{
    struct adaptive *state = pool_state(pool);
    if (state->frames == 0)
        start(state, pool_size(pool));
    frame_test_and_clear_accessed(frame);
    harvest_every(pool, state, 2 * state->frames / READS_PER_LOAD); /* if no choice has done it */
    state->resident++;
    state->now++;
    frame_set_stamp(frame, state->now + state->frames / 4);
    regrow_hot_set(state);
}

/* A page that leaves without being chosen was freed, and gives up its places. */
static void adaptive_removed(struct pool *pool, struct frame *frame)
{
    struct adaptive *state = pool_state(pool);
    if (state->passed == frame)
        state->passed = frame_older(frame);
    state->resident--;
    if (frame_stamp(frame) != CHOSEN) {
        page_set_remove(&state->recent, frame_page_id(frame));
        page_set_remove(&state->hot, frame_page_id(frame));
        if (memory_is_plentiful(state)) { /* what was learnt was about programs that have gone */
            state->lead = 0;
            state->hot_limit = state->hot_max;
        }
    }
}

/* Choosing. The pool's queue is in the order in which pages were last seen. */

static struct frame *oldest_unpinned(struct pool *pool)
{
    while (frame_is_pinned(pool_oldest(pool)))
        make_newest(pool, pool_oldest(pool));
    return pool_oldest(pool);
}

/* NULL if there is none. */
static struct frame *oldest_cold(struct pool *pool, struct adaptive *state)
{
    struct frame *frame = state->passed ? frame_newer(state->passed) : pool_oldest(pool);
    while (frame && (frame_is_pinned(frame) || is_hot(state, frame))) {
        state->passed = frame;
        frame = frame_newer(frame);
    }
    return frame;
}

/* LRU gives up the oldest page. LIRS gives up the oldest cold one, unless that is too new. */
static struct frame *leaders_choice(struct pool *pool, struct adaptive *state)
{
    struct frame *oldest = oldest_unpinned(pool);
    if (!lirs_leads(state) || !is_hot(state, oldest))
        return oldest;
    struct frame *cold = oldest_cold(pool, state);
    return cold && !is_before(state->now, frame_stamp(cold)) ? cold : oldest;
}

static struct frame *adaptive_choose(struct pool *pool)
{
    struct adaptive *state = pool_state(pool);
    harvest_every(pool, state, state->frames / READS_PER_LOAD);
    struct frame *victim = leaders_choice(pool, state);
    while (frame_test_and_clear_accessed(victim)) {
        seen(pool, victim);
        victim = leaders_choice(pool, state);
    }
    if (lirs_leads(state) && is_hot(state, victim)) { /* the hot set left too little room */
        page_set_remove(&state->hot, frame_page_id(victim));
        state->hot_limit = state->hot.count;
    }
    frame_set_stamp(victim, CHOSEN);
    return victim;
}

static const struct policy adaptive_policy = {
    .name = "adaptive",
    .summary = "the choice of LRU or of LIRS, whichever has been missing less",
    .choose = adaptive_choose,
    .loaded = adaptive_loaded,
    .removed = adaptive_removed,
    .state_size = adaptive_state_size,
};
REGISTER_POLICY(adaptive_policy);
