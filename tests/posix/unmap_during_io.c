/* Pages are unmapped and files cut short while another process is evicting them. */
#include "support.h"

int main(void)
{
    int fd = scratch_file(0, 0);
    pid_t rival = spawn();
    while (rival == 0)
        apply_pressure();
    for (uint32_t version = 1; version <= 4; version++) {
        MUST(ftruncate(fd, 20 * PAGE) == 0);
        char *memory = map_filled(20, PRIVATE, version), *file = map(20, MAP_SHARED, fd);
        check(file, 0, 20, 0);
        fill(file, 0, 20, version);
        check(memory, 0, 20, version);
        MUST(ftruncate(fd, 0) == 0 && munmap(memory, 20 * PAGE) == 0 &&
             munmap(file, 20 * PAGE) == 0);
    }
    MUST(kill(rival, SIGTERM) == 0);
    finish(rival);
    check(map_filled(MANY, PRIVATE, 5), 0, MANY, 5);
    return 0;
}
