#include "mm/page.h"
#include "kernel/log.h"
#include "mm/swap.h"
#include "mm/trace.h"
#include "mm/wait.h"

struct slab page_slab = {.record_size = sizeof(struct page)};

struct page *page_create(void)
{
    static uint32_t last_id;
    struct page *page = slab_alloc(&page_slab);
    if (!page)
        return NULL;
    last_id = last_id == UINT32_MAX ? 1 : last_id + 1;
    *page = (struct page){.id = last_id, .holds = 1};
    return page;
}

void page_free(struct page *page)
{
    if (page->frame)
        page_detach(page);
    if (page->slot)
        slot_free(page);
    slab_free(&page_slab, page);
}

void page_wait(struct page *page)
{
    while (page_is_busy(page))
        vm_wait();
}

void page_attach(struct page *page, struct frame *frame, const char *source)
{
    assert(!page->frame && !frame->page);
    page->frame = frame;
    frame_insert(frame, page);
    if (tracing)
        trace_load(frame, source);
}

void page_detach(struct page *page)
{
    if (tracing)
        trace_frame("unload", page->frame);
    frame_remove(page->frame);
    page->frame->traced_bits = 0;
    page->frame = NULL;
    page->accessed = page->dirty = false;
    vm_wake();
}
