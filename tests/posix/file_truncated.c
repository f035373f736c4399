/* Cutting a file short discards resident and swapped pages, under its mappings too. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(MANY, 1);
    char *file = map(MANY, MAP_SHARED, fd);
    verify(file, 0, MANY, 1);
    SHOW(ftruncate(fd, 3 * PAGE + 8));
    try_read(file + 3 * PAGE + 8);
    try_read(file + 4 * PAGE);
    try_read(file + (MANY - 1) * PAGE);
    apply_pressure();
    SHOW(ftruncate(fd, MANY * PAGE));
    check(file, 0, 3, 1);
    SHOW(file[3 * PAGE + 7]);
    SHOW(memcmp(file + 3 * PAGE + 8, file + 4 * PAGE, PAGE));
    check(file, 4, MANY, 0);
    SHOW(ftruncate(fd, -1));
    return 0;
}
