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

static ssize_t transfer_at(long call, int fd, const void *buffer, size_t size, off_t offset)
{
    off_t before = lseek(fd, 0, SEEK_CUR);
    if (before < 0 || lseek(fd, offset, SEEK_SET) < 0)
        return -1;
    ssize_t moved = syscall(call, fd, buffer, size);
    lseek(fd, before, SEEK_SET);
    return moved;
}

ssize_t pread(int fd, void *buffer, size_t size, off_t offset)
{
    return transfer_at(SYS_read, fd, buffer, size, offset);
}

ssize_t pwrite(int fd, const void *buffer, size_t size, off_t offset)
{
    return transfer_at(SYS_write, fd, buffer, size, offset);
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
