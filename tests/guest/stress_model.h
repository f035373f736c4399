/* The stress test's shadow model: what every byte of a process's arena and files must hold.
 * Memory is written a cell at a time, and a cell's bytes follow from one random tag. */
#pragma once

#include "expect.h"

enum {
    CELL_SIZE = 512,
    CELL_WORDS = CELL_SIZE / sizeof(uint32_t),
    CELLS = PAGE_SIZE / CELL_SIZE, /* in a page */
    ZONE_PAGES = 64,
    FILE_PAGES = 48
};

/* A pool with all its frames locked would kill whoever faults in it, so the two are kept apart.
 * Each of the two mmap zones maps a file of its own. */
enum zone { HEAP_ZONE, POOL_ZONE, LOCK_ZONE, ZONES };

#define ARENA_PAGES (ZONES * ZONE_PAGES)

/* Just above the program's data, and across the boundary between two page tables. */
static page_t *const arena = (page_t *)(0x08400000 - ARENA_PAGES / 2 * PAGE_SIZE);

typedef uint32_t tag_t; /* 0 is a cell of zeros */

static struct shadow {
    enum kind { UNMAPPED, PRIVATE, SHARED, PRIVATE_FILE, SHARED_FILE } kind;
    int prot;
    bool locked, copied; /* `copied`: a private file page that no longer follows its file */
    unsigned file_page;
    unsigned cuts; /* of that file page, when it was last looked at */
    tag_t tags[CELLS];
} shadows[ARENA_PAGES];

/* What a child can change for its parent. It is itself in shared memory. */
static struct shared_shadow {
    tag_t anonymous[ARENA_PAGES][CELLS];
    struct file_shadow {
        int descriptor;
        unsigned size;             /* in cells */
        unsigned cuts[FILE_PAGES]; /* how often truncation has taken each page away */
        tag_t tags[FILE_PAGES * CELLS];
    } files[ZONES];
} * shared;

static uint32_t seed, random_state, step;
static const char *action_name = "start";

static unsigned below(unsigned limit)
{
    return next_random(&random_state) % limit;
}

static bool one_in(unsigned odds)
{
    return below(odds) == 0;
}

static bool is_file(const struct shadow *shadow)
{
    return shadow->kind == PRIVATE_FILE || shadow->kind == SHARED_FILE;
}

static struct file_shadow *file_of(unsigned page)
{
    return &shared->files[page / ZONE_PAGES];
}

/* Truncation takes private copies and locks away with the file's page. */
static struct shadow *shadow_of(unsigned page)
{
    struct shadow *shadow = &shadows[page];
    if (is_file(shadow) && shadow->cuts != file_of(page)->cuts[shadow->file_page]) {
        shadow->cuts = file_of(page)->cuts[shadow->file_page];
        shadow->copied = shadow->locked = false;
    }
    return shadow;
}

static tag_t *tags_of(unsigned page)
{
    struct shadow *shadow = shadow_of(page);
    if (is_file(shadow) && !shadow->copied)
        return &file_of(page)->tags[shadow->file_page * CELLS];
    return shadow->kind == SHARED ? shared->anonymous[page] : shadow->tags;
}

/* Cells are numbered from the start of the arena. */
static volatile uint32_t *cell_address(unsigned cell)
{
    return arena[cell / CELLS] + cell % CELLS * CELL_WORDS;
}

static tag_t cell_tag(unsigned cell)
{
    return tags_of(cell / CELLS)[cell % CELLS];
}

static bool page_allows(unsigned page, int prot)
{
    const struct shadow *shadow = shadow_of(page);
    if (shadow->kind == UNMAPPED || !(shadow->prot & prot))
        return false;
    return !is_file(shadow) || shadow->file_page * CELLS < file_of(page)->size;
}

/* POSIX leaves open what becomes of a shared store past a file's last byte. */
static bool cell_allows(unsigned cell, int prot)
{
    unsigned page = cell / CELLS;
    if (prot == PROT_WRITE && shadows[page].kind == SHARED_FILE &&
        shadows[page].file_page * CELLS + cell % CELLS >= file_of(page)->size)
        return false;
    return page_allows(page, prot);
}

/* Records a store, by the program or by the kernel. */
static void note_store(unsigned cell, tag_t tag)
{
    unsigned page = cell / CELLS;
    struct shadow *shadow = shadow_of(page);
    if (shadow->kind == PRIVATE_FILE && !shadow->copied) {
        memcpy(shadow->tags, tags_of(page), sizeof shadow->tags);
        shadow->copied = true;
    }
    tags_of(page)[cell % CELLS] = tag;
}

static void write_words(volatile uint32_t *words, tag_t tag)
{
    for (unsigned i = 0; i < CELL_WORDS; i++)
        words[i] = tag * (2 * i + 1);
}

static void check_words(const volatile uint32_t *words, tag_t tag)
{
    for (unsigned i = 0; i < CELL_WORDS; i++)
        expect_word(&words[i], tag * (2 * i + 1));
}

static void store(unsigned cell, tag_t tag)
{
    write_words(cell_address(cell), tag);
    note_store(cell, tag);
}

static void check_page(unsigned page)
{
    EXPECT(!shadow_of(page)->locked || is_resident(&arena[page]));
    const tag_t *tags = tags_of(page);
    for (unsigned i = 0; i < CELLS && page_allows(page, PROT_READ); i++)
        check_words(cell_address(page * CELLS + i), tags[i]);
}

/* Gives this process shared state and files that no other process has. */
static void model_start(void)
{
    shared = (struct shared_shadow *)new_pages(pages_for(sizeof *shared), MAP_SHARED);
    for (enum zone zone = POOL_ZONE; zone < ZONES; zone++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "stress.%d", getpid());
        shared->files[zone].descriptor = open(name, O_RDWR | O_CREAT | O_EXCL, 0644);
        EXPECT(shared->files[zone].descriptor >= 0 && unlink(name) == 0);
        shared->files[zone].size = below(FILE_PAGES * CELLS);
        EXPECT(ftruncate(shared->files[zone].descriptor, shared->files[zone].size * CELL_SIZE) ==
               0);
    }
}

/* Lets go of all that the parent can still change. Private pages stay, as copy-on-write. */
static void model_leave_parent(void)
{
    for (unsigned page = 0; page < ARENA_PAGES; page++) {
        if (shadows[page].kind != UNMAPPED && shadows[page].kind != PRIVATE) {
            free_pages(&arena[page], 1);
            shadows[page] = (struct shadow){0};
        }
    }
    for (enum zone zone = POOL_ZONE; zone < ZONES; zone++)
        close(shared->files[zone].descriptor);
    free_pages((page_t *)shared, pages_for(sizeof *shared));
    model_start();
}
