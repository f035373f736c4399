/* A set of page ids, resident or not, in the order in which they were last put in. Every operation
 * takes constant time: the members are on a list, and in a hash table too. */
#pragma once

#include "policy.h"

struct member {
    uint32_t page, time;
    struct member *older, *newer;
    struct member *next; /* in its hash bucket, or among the spares */
};

struct page_set {
    unsigned count, capacity;
    struct member ends; /* closes the list into a ring: its `newer` is the oldest member */
    struct member *spares, **buckets;
};

/* Lays out an empty set in page_set_bytes(capacity) of zeroed memory. Returns where that ends. */
size_t page_set_bytes(unsigned capacity);
void *page_set_init(struct page_set *set, unsigned capacity, void *memory);

/* NULL if there is none. */
const struct member *page_set_find(struct page_set *set, uint32_t page);
const struct member *page_set_oldest(struct page_set *set);

/* Makes the page the newest member. If it is new and the set is full, the oldest leaves. */
void page_set_put(struct page_set *set, uint32_t page, uint32_t time);

/* Does nothing if the page is not a member. */
void page_set_remove(struct page_set *set, uint32_t page);
