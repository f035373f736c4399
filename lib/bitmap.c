#include "lib/bitmap.h"

static uint32_t next_member(const struct bitmap *set, uint32_t from)
{
    for (; from < set->size; from = (from / 32 + 1) * 32) {
        uint32_t rest_of_word = set->words[from / 32] >> from % 32;
        if (rest_of_word)
            return from + __builtin_ctz(rest_of_word);
    }
    return BITMAP_NONE;
}

uint32_t bitmap_first(struct bitmap *set)
{
    set->lowest = set->count ? next_member(set, set->lowest) : BITMAP_NONE;
    return set->lowest;
}

uint32_t bitmap_find_run(const struct bitmap *set, uint32_t from, uint32_t length)
{
    while ((from = next_member(set, from)) != BITMAP_NONE) {
        uint32_t end = from + 1;
        while (end - from < length && end < set->size && bitmap_has(set, end))
            end++;
        if (end - from >= length)
            break;
        from = end;
    }
    return from;
}
