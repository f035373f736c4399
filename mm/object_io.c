#include "mm/object_io.h"
#include "lib/string.h"
#include "mm/frame.h"
#include "mm/pools.h"
#include "mm/wait.h"

static void begin(struct object *object)
{
    while (object->busy)
        vm_wait();
    object->busy = true;
}

static enum fault_result end(struct object *object, enum fault_result result)
{
    object->busy = false;
    vm_wake();
    return result;
}

/* A part that nobody has touched and the image does not cover reads as zeros, at no cost. */
static bool is_hole(struct object *object, uint32_t index)
{
    return index >= pages_for(object->image_size) && !object_find_page(object, index);
}

/* Brings in the page at `offset`, and points at that byte until the caller next sleeps. The kernel
 * goes through its own mapping, where the MMU notes nothing, so it must note the use itself. */
static enum fault_result touch(struct object *object, uint32_t offset, bool write, char **bytes)
{
    struct page *page;
    enum fault_result result = object_page(object, offset / PAGE_SIZE, &page);
    if (result != FAULT_OK)
        return result;
    result = page_in(page, global_pool);
    if (result == FAULT_OK) {
        *bytes = (char *)frame_data(page->frame) + offset % PAGE_SIZE;
        page->accessed = true;
        page->dirty |= write;
    }
    page_release(page);
    return result;
}

/* How much of the transfer lies in the current page. */
static uint32_t next_piece(const struct transfer *transfer)
{
    return min(transfer->length - transfer->done, PAGE_SIZE - *transfer->offset % PAGE_SIZE);
}

enum fault_result object_read(struct object *object, struct transfer *transfer)
{
    begin(object);
    while (transfer->done < transfer->length && *transfer->offset < object->size) {
        uint32_t offset = *transfer->offset,
                 size = min(next_piece(transfer), object->size - offset);
        char *to = (char *)transfer->buffer + transfer->done, *from;
        if (is_hole(object, offset / PAGE_SIZE)) {
            memset(to, 0, size);
        } else {
            enum fault_result result = touch(object, offset, false, &from);
            if (result != FAULT_OK)
                return end(object, result);
            memcpy(to, from, size);
        }
        transfer->done += size;
        *transfer->offset = offset + size;
    }
    return end(object, FAULT_OK);
}

enum fault_result object_write(struct object *object, struct transfer *transfer)
{
    begin(object);
    if (transfer->append)
        *transfer->offset = object->size;
    while (transfer->done < transfer->length) {
        uint32_t offset = *transfer->offset, size = next_piece(transfer), old_size = object->size;
        if (offset + size > OBJECT_SIZE_MAX)
            return end(object, FAULT_PAST_END);
        char *to = NULL;
        object->size = max(old_size, offset + size);
        enum fault_result result = touch(object, offset, true, &to);
        if (result != FAULT_OK) {
            object->size = old_size;
            object_drop_pages(object, pages_for(old_size));
            return end(object, result);
        }
        memcpy(to, (char *)transfer->buffer + transfer->done, size);
        transfer->done += size;
        *transfer->offset = offset + size;
    }
    return end(object, FAULT_OK);
}

enum fault_result object_truncate(struct object *object, uint32_t size)
{
    begin(object);
    if (size < object->size) {
        if (size % PAGE_SIZE && !is_hole(object, size / PAGE_SIZE)) {
            char *tail;
            enum fault_result result = touch(object, size, true, &tail);
            if (result != FAULT_OK)
                return end(object, result);
            memset(tail, 0, PAGE_SIZE - size % PAGE_SIZE);
        }
        object_drop_pages(object, pages_for(size));
        object->image_size = min(object->image_size, size);
    }
    object->size = size;
    return end(object, FAULT_OK);
}
