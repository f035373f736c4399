/* getopt, longjmp and assert. */
#include <assert.h>
#include <setjmp.h>

#include "support.h"

static jmp_buf place;

int main(void)
{
    char *words[] = {"demo", "-ab", "-n5", "-n", "6", "-x", "--", "-a", NULL};
    for (int option; (option = getopt(8, words, ":abn:")) != -1;)
        printf("%c %s\n", option, option == 'n' ? optarg : "");
    SHOW(optind);
    if (setjmp(place) == 0)
        longjmp(place, 0);
    puts("jumped");
    pid_t child = spawn();
    if (child == 0) {
        close(STDERR_FILENO); /* the message names the source file's path */
        assert(sysconf(_SC_PAGESIZE) != getpagesize());
        exit(0);
    }
    finish(child);
    return 0;
}
