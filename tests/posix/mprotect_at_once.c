/* mprotect and munmap take effect at once on a page that is in the TLB. */
#include "support.h"

int main(void)
{
    for (int kind = 0; kind < 3; kind++) {
        pid_t child = spawn();
        if (child == 0) {
            volatile char *page = map_filled(1, PRIVATE, 1);
            MUST((kind == 2 ? munmap((char *)page, PAGE)
                            : mprotect((char *)page, PAGE, kind ? PROT_NONE : PROT_READ)) == 0);
            _exit(kind ? page[0] : (page[0] = 0));
        }
        finish(child);
    }
    return 0;
}
