/* Fills nearly all of the frames and the swap disk, and reads it all again. That fits only if pages
 * that come back into frames give up their slots. */
#include "tests/posix/support.h"
#include "user/support/demo.h"

int main(void)
{
    struct vmstat now = read_vmstat();
    long pages = now.slots + now.frames / 2;
    char *memory = map_filled(pages, PRIVATE, 1);
    for (int pass = 0; pass < 3; pass++)
        verify(memory, 0, pages, 1);
    puts("it fits");
    return 0;
}
