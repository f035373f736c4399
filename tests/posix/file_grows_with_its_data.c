/* A file's size never runs ahead of the bytes that a write puts there. */
#include <sys/stat.h>

#include "support.h"

#define PIECE  100
#define PIECES 300

static void touch(volatile char *memory, int first, int count)
{
    for (int i = first; i < first + count; i++)
        memory[i % MANY * PAGE]++;
}

int main(void)
{
    char piece[PIECE], *ballast = map(MANY, PRIVATE, -1);
    int fd = scratch_file(0, 0);
    const volatile char *file = map(MANY, MAP_SHARED, fd);
    pid_t writer = spawn();
    if (writer == 0) {
        memset(piece, 'x', PIECE);
        for (int i = 0; i < PIECES; i++) {
            MUST(write(fd, piece, PIECE) == PIECE);
            touch(ballast, 23 * i, i % 23);
        }
        exit(EXIT_SUCCESS);
    }
    for (struct stat status = {0}; status.st_size < PIECES * PIECE;) {
        touch(ballast, 0, 40);
        for (int look = 0; look < 2; look++) {
            MUST(fstat(fd, &status) == 0);
            MUST(status.st_size == 0 || file[status.st_size - 1] == 'x');
        }
    }
    finish(writer);
    return 0;
}
