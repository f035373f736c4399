/* execv takes its arguments from swapped pages, keeps descriptors, and starts afresh. */
#include "support.h"

static int data = 7, bss;

int main(int argc, char **argv)
{
    if (argc > 1) {
        printf("data %d, bss %d, %s\n", data, bss, getenv("COLOUR"));
        for (int i = 1; i < argc; i++)
            printf("[%s]\n", argv[i]);
        check_file(atoi(argv[1]), 0, 2, 5);
        return 42;
    }
    char *memory = map_filled(MANY, PRIVATE, 1), *number = memory + PAGE - 1,
         *words = memory + 30 * PAGE - 4;
    sprintf(number, "%d", scratch_file(2, 5));
    sprintf(words, "two words");
    data = bss = 1;
    MUST(setenv("COLOUR", "green", 1) == 0);
    apply_pressure();
    pid_t child = spawn();
    if (child == 0)
        exit(execv(argv[0], (char *[]){argv[0], number, words, "", NULL}));
    finish(child);
    check(memory, 31, MANY, 1);
    return 0;
}
