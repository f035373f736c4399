/* The string functions, with copies at every alignment and overlap. */
#include <ctype.h>
#include <strings.h>

#include "support.h"

static int sign(int value)
{
    return (value > 0) - (value < 0);
}

static void move_and_set(void)
{
    unsigned char bytes[128];
    uint32_t hash = 0;
    for (size_t step = 0; step < 2000; step++) {
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = i;
        memmove(bytes + step % 11, bytes + step % 7, step % 100);
        memset(bytes + 40 + step % 5, (int)step, step % 71);
        for (size_t i = 0; i < sizeof bytes; i++)
            hash = hash * 31 + bytes[i];
    }
    printf("%x\n", hash);
}

int main(void)
{
    move_and_set();
    const char *words[] = {"", "page", "Page", "pager", "age", "\xe9t\xe9"};
    for (int i = 0; i < 36; i++) {
        const char *a = words[i / 6], *b = words[i % 6];
        printf("%d %d %d %d %d %zu %zu\n", sign(strcmp(a, b)), sign(strncmp(a, b, 4)),
               sign(strcasecmp(a, b)), sign(strncasecmp(a, b, 2)),
               strstr(a, b) ? (int)(strstr(a, b) - a) : -1, strspn(a, b), strcspn(a, b));
    }
    char text[32] = "", *copy = strndup("one two", 4);
    strncpy(text, ",, ", 8);
    strncat(text, copy, strlen(text) + 1);
    strncat(text, "two,,three", 20);
    printf("%s|%s|%zu\n", strchr(text, 't'), strrchr(text, 't'), strnlen(text, 5));
    for (char *token = strtok(text, ", "); token; token = strtok(NULL, ", "))
        puts(token);
    free(copy);
    for (int c = EOF; c < 256; c++)
        printf("%d%d%d%d%d %d\n", !isalpha(c), !isspace(c), !ispunct(c), !isxdigit(c), !iscntrl(c),
               toupper(c));
    return 0;
}
