#include <err.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "user/support/demo.h"

static const char usage[] =
    "usage: kill [-SIGNAL] PID...\n"
    "Ends processes. SIGNAL is a number, or HUP, INT, KILL or TERM (the default).\n";

static int parse_signal(const char *text)
{
    static const char *const names[] = {"HUP", "INT", "KILL", "TERM", NULL};
    static const int numbers[] = {SIGHUP, SIGINT, SIGKILL, SIGTERM};
    if (*text >= '0' && *text <= '9')
        return (int)parse_number("the signal", text, 0, NSIG - 1);
    return numbers[parse_choice("signal", strncmp(text, "SIG", 3) == 0 ? text + 3 : text, names)];
}

int main(int argc, char **argv)
{
    /* -9 and -KILL are not flags with a value, so parse_flags does not see them. */
    int has_signal = argc > 1 && argv[1][0] == '-' && !strchr("-h", argv[1][1]);
    char **pids = parse_flags(argc - has_signal, argv + has_signal, usage, NULL, ANY_NUMBER);
    int signal = has_signal ? parse_signal(argv[1] + 1) : SIGTERM, status = EXIT_SUCCESS;
    if (!*pids)
        usage_error("name a process: ps lists them");
    for (; *pids; pids++) {
        if (kill((pid_t)parse_number("a pid", *pids, 1, INT32_MAX), signal) < 0) {
            warn("%s", *pids);
            status = EXIT_FAILURE;
        }
    }
    return status;
}
