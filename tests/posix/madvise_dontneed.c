/* MADV_DONTNEED zeroes private pages, restores a file's, and leaves shared ones alone. */
#include "support.h"

int main(void)
{
    char *private = map_filled(MANY, PRIVATE, 1), *shared = map_filled(MANY, SHARED, 2);
    char *file = map(8, MAP_PRIVATE, scratch_file(8, 3));
    fill(file, 0, 8, 4);
    SHOW(madvise(private + PAGE, (MANY - 2) * PAGE, MADV_DONTNEED));
    SHOW(madvise(shared, MANY * PAGE, MADV_DONTNEED));
    SHOW(madvise(file, 4 * PAGE, MADV_DONTNEED));
    check(private, 0, 1, 1);
    check(private, 1, MANY - 1, 0);
    check(private, MANY - 1, MANY, 1);
    check(shared, 0, MANY, 2);
    check(file, 0, 4, 3);
    check(file, 4, 8, 4);
    return 0;
}
