/* The only writer of a dirty page takes a copy. The other sharer keeps the dirty original. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 1);
    int copied[2];
    MUST(pipe(copied) == 0);
    verify(memory, 0, MANY, 1);
    fill(memory, 0, MANY, 2);
    pid_t child = spawn();
    if (child == 0) {
        await_token(copied);
        apply_pressure();
        check(memory, 0, MANY, 2);
        exit(0);
    }
    for (long page = MANY; page > 0; page--) /* the resident ones first */
        fill(memory, page - 1, page, 3);
    send_token(copied);
    finish(child);
    check(memory, 0, MANY, 3);
    return 0;
}
