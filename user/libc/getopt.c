/* POSIX's getopt: the options end at the first argument that is not one. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

char *optarg;
int optind = 1, opterr = 1, optopt;

static char *rest; /* of a group such as -abc */

static int complain(const char *program, const char *options, const char *problem)
{
    if (opterr && options[0] != ':')
        fprintf(stderr, "%s: %s -- '%c'\n", program, problem, optopt);
    return '?';
}

int getopt(int argc, char *const argv[], const char *options)
{
    if (!rest) {
        if (optind >= argc || argv[optind][0] != '-' || !argv[optind][1])
            return -1;
        if (strcmp(argv[optind], "--") == 0) {
            optind++;
            return -1;
        }
        rest = argv[optind] + 1;
    }
    optopt = (unsigned char)*rest++;
    const char *option = optopt == ':' ? NULL : strchr(options, optopt);
    int takes_value = option && option[1] == ':';
    optarg = takes_value && *rest ? rest : NULL;
    if (takes_value || !*rest)
        rest = NULL, optind++;
    if (!option)
        return complain(argv[0], options, "invalid option");
    if (!takes_value || optarg)
        return optopt;
    if (optind == argc)
        return options[0] == ':' ? ':' : complain(argv[0], options, "option requires an argument");
    optarg = argv[optind++];
    return optopt;
}
