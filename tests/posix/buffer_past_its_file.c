/* A read into a mapping beyond its file's end fails, and takes nothing from its source. */
#include "support.h"

int main(void)
{
    char good[8];
    int fd = scratch_file(1, 1), ends[2];
    char *past_end = map(2, MAP_SHARED, fd) + PAGE;
    MUST(pipe(ends) == 0 && write(ends[1], "hello", 5) == 5 && close(ends[1]) == 0);
    SHOW(read(ends[0], past_end, 5));
    SHOW(read(ends[0], good, 5));
    SHOW(read(fd, past_end, 50));
    SHOW(lseek(fd, 0, SEEK_CUR));
    return 0;
}
