/* What mmap refuses. */
#include "support.h"

int main(void)
{
    int fd = open("file", O_CREAT | O_WRONLY, 0600), reading = open("file", O_RDONLY);
    char *memory = map(1, PRIVATE, -1);
    SHOW(mmap(NULL, 0, PROT_READ, PRIVATE, -1, 0));
    SHOW(mmap(NULL, -PAGE, PROT_READ, PRIVATE, -1, 0));
    SHOW(mmap(NULL, -1, PROT_READ, PRIVATE, -1, 0));
    SHOW(mmap(NULL, PAGE, PROT_READ, MAP_ANONYMOUS, -1, 0));
    SHOW(mmap(memory + 1, PAGE, PROT_READ, PRIVATE | MAP_FIXED, -1, 0));
    SHOW(mmap((void *)(-2 * PAGE), PAGE, PROT_READ, PRIVATE | MAP_FIXED, -1, 0));
    SHOW(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, 21, 0));
    SHOW(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, reading, 1));
    SHOW(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, fd, 0));
    SHOW(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, reading, 0));
    SHOW(mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, reading, 0) != MAP_FAILED);
    memory = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, reading, 0);
    SHOW(mprotect(memory, PAGE, READ_WRITE));
    SHOW(unlink("file"));
    return 0;
}
