/* /tmp, /bin, /dev/null and /dev/zero work, as exercises on mmap expect. */
#include <sys/stat.h>

#include "support.h"

int main(void)
{
    char name[] = "/tmp/secondhand-test-XXXXXX", bytes[4] = "abc";
    int file = mkstemp(name), null = open("/dev/null", O_RDWR), zero = open("/dev/zero", O_RDWR);
    SHOW(write(file, bytes, 3));
    SHOW(unlink(name));
    SHOW(write(null, bytes, 3));
    SHOW(read(null, bytes, 3));
    SHOW(read(zero, bytes, 2));
    SHOW(bytes[0] + bytes[1] + bytes[2]);
    SHOW(lseek(zero, 5, SEEK_SET));
    SHOW(isatty(null));
    SHOW(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, null, 0));
    struct stat status;
    SHOW(fstat(zero, &status) == 0 && S_ISCHR(status.st_mode));

    char *shared = map(MANY, MAP_SHARED, zero), *private = map(1, MAP_PRIVATE, zero);
    pid_t child = spawn();
    if (child == 0) {
        fill(shared, 0, MANY, 1);
        fill(private, 0, 1, 2);
        execl("/bin/echo", "echo", "from /bin", NULL);
    }
    finish(child);
    check(shared, 0, MANY, 1);
    check(private, 0, 1, 0);
    return 0;
}
