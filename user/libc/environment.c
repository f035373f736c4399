/* Environment variables. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The entry for `name`, or the null that ends the list. */
static char **find(const char *name)
{
    size_t length = strlen(name);
    char **entry = environ;
    while (*entry && (strncmp(*entry, name, length) != 0 || (*entry)[length] != '='))
        entry++;
    return entry;
}

char *getenv(const char *name)
{
    char *entry = *find(name);
    return entry ? entry + strlen(name) + 1 : NULL;
}

/* Makes room for one more entry in a list of `count`. */
static int lengthen(size_t count)
{
    static char **allocated;
    char **longer = calloc(count + 2, sizeof *longer);
    if (!longer)
        return -1;
    memcpy(longer, environ, count * sizeof *longer);
    free(allocated);
    environ = allocated = longer;
    return 0;
}

int setenv(const char *name, const char *value, int overwrite)
{
    if (!*name || strchr(name, '=')) {
        errno = EINVAL;
        return -1;
    }
    size_t index = find(name) - environ;
    if (environ[index] && !overwrite)
        return 0;
    if (!environ[index] && lengthen(index) < 0)
        return -1;
    char *entry = malloc(strlen(name) + strlen(value) + sizeof "=");
    if (!entry)
        return -1;
    sprintf(entry, "%s=%s", name, value);
    environ[index] = entry;
    return 0;
}

int unsetenv(const char *name)
{
    for (char **entry = find(name); *entry; entry++)
        entry[0] = entry[1];
    return 0;
}
