/* An unlinked file lives while it is open or mapped, apart from a new one of its name. */
#include <sys/stat.h>

#include "support.h"

int main(void)
{
    int fd = open("name", O_CREAT | O_RDWR, 0600);
    struct stat status;
    SHOW(ftruncate(fd, MANY * PAGE));
    char *file = map(MANY, MAP_SHARED, fd);
    fill(file, 0, MANY, 1);
    SHOW(unlink("name"));
    SHOW(unlink("name"));
    SHOW(open("name", O_RDONLY));
    MUST(fstat(fd, &status) == 0);
    SHOW(status.st_nlink);
    check_file(fd, 0, MANY, 1);
    SHOW(close(fd));
    SHOW(lseek(open("name", O_CREAT | O_RDWR, 0600), 0, SEEK_END));
    check(file, 0, MANY, 1);
    SHOW(unlink("name"));
    return 0;
}
