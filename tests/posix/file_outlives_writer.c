/* A file that nobody has open keeps its pages. */
#include "support.h"

int main(void)
{
    pid_t child = spawn();
    if (child == 0)
        exit(write(creat("kept", 0600), map_filled(MANY, PRIVATE, 1), MANY * PAGE) != MANY * PAGE);
    finish(child);
    apply_pressure();
    check_file(open("./kept", O_RDONLY), 0, MANY, 1);
    SHOW(unlink("kept"));
    return 0;
}
