/* Counts the pages that malloc's family touches, and those that free gives back. */
#include "tests/posix/support.h"
#include "user/support/demo.h"

#define SMALL_BLOCKS 1000

static int frames_used(void)
{
    return (int)(read_vmstat().frames - read_vmstat().free_frames);
}

int main(void)
{
    static char *volatile small[SMALL_BLOCKS];
    printf("malloc_pages\n");
    int before = frames_used();
    char *volatile big = calloc(1000, PAGE), *volatile medium = calloc(30, PAGE);
    printf("untouched=%d\n", frames_used() - before);
    memset(big, 1, 1000 * PAGE);
    for (int i = 0; i < SMALL_BLOCKS; i++)
        memset(small[i] = malloc(PAGE), 1, PAGE);
    printf("touched=%d\n", frames_used() - before);
    free(big);
    free(medium);
    for (int i = 0; i < SMALL_BLOCKS; i++)
        free(small[i]);
    printf("freed=%d\n", frames_used() - before);
    return 0;
}
