/* Sorting and searching. qsort is a merge sort, so equal items keep their order, as with glibc. */
#include <stdlib.h>
#include <string.h>

typedef int comparison(const void *, const void *);

static void merge_sort(char *items, size_t count, size_t size, comparison *compare, char *scratch)
{
    if (count < 2)
        return;
    char *right = items + count / 2 * size, *end = items + count * size;
    merge_sort(items, count / 2, size, compare, scratch);
    merge_sort(right, count - count / 2, size, compare, scratch);

    char *left = memcpy(scratch, items, right - items), *left_end = left + (right - items);
    for (char *out = items; left < left_end; out += size) {
        char **lesser = right < end && compare(left, right) > 0 ? &right : &left;
        memcpy(out, *lesser, size);
        *lesser += size;
    }
}

static void swap(char *a, char *b, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        char byte = a[i];
        a[i] = b[i];
        b[i] = byte;
    }
}

/* Needs no memory, for when there is none. */
static void shell_sort(char *items, size_t count, size_t size, comparison *compare)
{
    for (size_t gap = count; gap > 1;) {
        gap = gap / 3 + 1;
        size_t step = gap * size;
        for (size_t next = step; next < count * size; next += size)
            for (size_t at = next; at >= step && compare(items + at - step, items + at) > 0;
                 at -= step)
                swap(items + at - step, items + at, size);
    }
}

void qsort(void *items, size_t count, size_t size, comparison *compare)
{
    char *scratch = malloc(count / 2 * size + 1);
    if (scratch)
        merge_sort(items, count, size, compare, scratch);
    else
        shell_sort(items, count, size, compare);
    free(scratch);
}

void *bsearch(const void *key, const void *items, size_t count, size_t size, comparison *compare)
{
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        char *item = (char *)items + middle * size;
        int order = compare(key, item);
        if (order == 0)
            return item;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
