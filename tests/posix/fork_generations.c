/* Four generations share pages, and each changes a different part. */
#include "support.h"

int main(void)
{
    char *memory = map_filled(MANY, PRIVATE, 9);
    long depth = 0, part = MANY / 4;
    pid_t child = 0;
    while (depth < 4 && (child = spawn()) == 0) {
        fill(memory, depth * part, (depth + 1) * part, depth + 1);
        depth++;
    }
    if (child)
        finish(child);
    for (long i = 0; i < 4; i++)
        check(memory, i * part, (i + 1) * part, i < depth ? i + 1 : 9);
    return 0;
}
