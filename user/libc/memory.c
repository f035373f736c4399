/* The system calls for memory. */
#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/address.h"

void *mmap(void *address, size_t length, int prot, int flags, int fd, off_t offset)
{
    if (offset % PAGE_SIZE != 0) {
        errno = EINVAL;
        return MAP_FAILED;
    }
    return (void *)syscall(SYS_mmap2, address, length, prot, flags, fd, offset / PAGE_SIZE);
}

int munmap(void *address, size_t length)
{
    return syscall(SYS_munmap, address, length);
}

int mprotect(void *address, size_t length, int prot)
{
    return syscall(SYS_mprotect, address, length, prot);
}

int msync(void *address, size_t length, int flags)
{
    return syscall(SYS_msync, address, length, flags);
}

int madvise(void *address, size_t length, int advice)
{
    return syscall(SYS_madvise, address, length, advice);
}

/* POSIX's DONTNEED, unlike Linux's, must not lose data. */
int posix_madvise(void *address, size_t length, int advice)
{
    return advice == POSIX_MADV_DONTNEED || madvise(address, length, advice) == 0 ? 0 : errno;
}

int mincore(void *address, size_t length, unsigned char *resident)
{
    return syscall(SYS_mincore, address, length, resident);
}

int mlock(const void *address, size_t length)
{
    return syscall(SYS_mlock, address, length);
}

int munlock(const void *address, size_t length)
{
    return syscall(SYS_munlock, address, length);
}

/* The kernel answers with the break, moved or not. */
int brk(void *address)
{
    if ((uintptr_t)syscall(SYS_brk, address) == (uintptr_t)address)
        return 0;
    errno = ENOMEM;
    return -1;
}

void *sbrk(intptr_t change)
{
    uintptr_t before = syscall(SYS_brk, 0), after;
    if (__builtin_add_overflow(before, change, &after)) {
        errno = ENOMEM;
        return (void *)-1;
    }
    return change == 0 || brk((void *)after) == 0 ? (void *)before : (void *)-1;
}

int getpagesize(void)
{
    return PAGE_SIZE;
}
