#include <errno.h>
#include <limits.h>
#include <secondhand.h>
#include <unistd.h>

#define TICKS_PER_SECOND 100

long sysconf(int name)
{
    struct vmstat now;
    switch (name) {
    case _SC_PAGESIZE:
        return getpagesize();
    case _SC_CLK_TCK:
        return TICKS_PER_SECOND;
    case _SC_OPEN_MAX:
        return OPEN_MAX;
    case _SC_NPROCESSORS_CONF:
    case _SC_NPROCESSORS_ONLN:
        return 1;
    case _SC_PHYS_PAGES:
        return vm_stat(&now) < 0 ? -1 : (long)now.frames;
    case _SC_AVPHYS_PAGES:
        return vm_stat(&now) < 0 ? -1 : (long)now.free_frames;
    default:
        errno = EINVAL;
        return -1;
    }
}
