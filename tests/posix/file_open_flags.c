/* What each of open's flags does. */
#include "support.h"

int main(void)
{
    char text[16] = "", name[300] = "";
    SHOW(open("file", O_RDWR));
    int writing = open("file", O_WRONLY | O_CREAT | O_EXCL, 0600);
    SHOW(open("file", O_WRONLY | O_CREAT | O_EXCL, 0600));
    int reading = open("file", O_RDONLY | O_CREAT, 0600),
        appending = open("file", O_WRONLY | O_APPEND);
    SHOW(write(writing, "one", 3));
    SHOW(write(appending, "two", 3));
    SHOW(write(writing, "T", 1));
    SHOW(read(reading, text, sizeof text));
    puts(text);
    SHOW(read(writing, text, 1));
    SHOW(write(reading, "x", 1));
    SHOW(ftruncate(reading, 0));
    SHOW(close(open("file", O_WRONLY | O_TRUNC)));
    SHOW(lseek(reading, 0, SEEK_END));
    SHOW(open("", O_RDONLY | O_CREAT, 0600));
    SHOW(open(memset(name, 'n', sizeof name - 1), O_RDONLY | O_CREAT, 0600));
    SHOW(unlink("file"));
    return 0;
}
