/* The system calls for files, pipes and the console. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

#define TERMIOS_SIZE 64 /* room for what Linux's TCGETS writes */

int open(const char *path, int flags, ...)
{
    va_list args;
    va_start(args, flags);
    mode_t mode = flags & O_CREAT ? va_arg(args, mode_t) : 0;
    va_end(args);
    return syscall(SYS_open, path, flags, mode);
}

int creat(const char *path, mode_t mode)
{
    return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

int close(int fd)
{
    return syscall(SYS_close, fd);
}

ssize_t read(int fd, void *buffer, size_t size)
{
    return syscall(SYS_read, fd, buffer, size);
}

ssize_t write(int fd, const void *buffer, size_t size)
{
    return syscall(SYS_write, fd, buffer, size);
}

/* The kernel takes a 64-bit offset, in two halves. */
ssize_t pread(int fd, void *buffer, size_t size, off_t offset)
{
    return syscall(SYS_pread64, fd, buffer, size, offset, offset < 0 ? -1 : 0);
}

ssize_t pwrite(int fd, const void *buffer, size_t size, off_t offset)
{
    return syscall(SYS_pwrite64, fd, buffer, size, offset, offset < 0 ? -1 : 0);
}

off_t lseek(int fd, off_t offset, int whence)
{
    return syscall(SYS_lseek, fd, offset, whence);
}

int ftruncate(int fd, off_t size)
{
    return syscall(SYS_ftruncate, fd, size);
}

int unlink(const char *path)
{
    return syscall(SYS_unlink, path);
}

int pipe(int fds[2])
{
    return syscall(SYS_pipe, fds);
}

int dup(int fd)
{
    return syscall(SYS_dup, fd);
}

int dup2(int fd, int new_fd)
{
    return syscall(SYS_dup2, fd, new_fd);
}

int isatty(int fd)
{
    char settings[TERMIOS_SIZE];
    return syscall(SYS_ioctl, fd, TCGETS, settings) == 0;
}

int fstat(int fd, struct stat *status)
{
    struct stat64 wide = {0};
    if (syscall(SYS_fstat64, fd, &wide) < 0)
        return -1;
    *status = (struct stat){
        .st_dev = wide.st_dev,
        .st_ino = wide.st_ino,
        .st_mode = wide.st_mode,
        .st_nlink = wide.st_nlink,
        .st_uid = wide.st_uid,
        .st_gid = wide.st_gid,
        .st_size = (off_t)wide.st_size,
        .st_blksize = (blksize_t)wide.st_blksize,
        .st_blocks = (blkcnt_t)wide.st_blocks,
        .st_atim = wide.st_atim,
        .st_mtim = wide.st_mtim,
        .st_ctim = wide.st_ctim,
    };
    return 0;
}
