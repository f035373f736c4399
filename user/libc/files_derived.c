/* File calls that the kernel lacks, made from those that it has. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int close_and_return(int fd, int result)
{
    close(fd);
    return result;
}

int stat(const char *path, struct stat *status)
{
    int fd = open(path, O_RDONLY);
    return fd < 0 ? -1 : close_and_return(fd, fstat(fd, status));
}

int truncate(const char *path, off_t size)
{
    int fd = open(path, O_WRONLY);
    return fd < 0 ? -1 : close_and_return(fd, ftruncate(fd, size));
}

/* Files have no permissions: one that exists allows everything. */
int access(const char *path, int mode)
{
    (void)mode;
    struct stat status;
    return stat(path, &status);
}

/* Files are in memory, so there is nothing to write. */
int fsync(int fd)
{
    struct stat status;
    return fstat(fd, &status);
}

int mkstemp(char *name)
{
    static const char blanks[] = "XXXXXX";
    size_t length = strlen(name), digits = strlen(blanks);
    if (length < digits || strcmp(name + length - digits, blanks) != 0) {
        errno = EINVAL;
        return -1;
    }
    for (unsigned serial = 0;; serial++) {
        for (unsigned rest = serial, i = 1; i <= digits; i++, rest /= 10)
            name[length - i] = (char)('0' + rest % 10);
        int fd = open(name, O_RDWR | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
        if (fd >= 0 || errno != EEXIST)
            return fd;
    }
}
