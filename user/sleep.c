#include <stdlib.h>
#include <time.h>

#include "user/support/demo.h"

static const char usage[] = "usage: sleep SECONDS\n"
                            "Waits. SECONDS may have a fraction, as in 0.5.\n";

int main(int argc, char **argv)
{
    char *text = *parse_flags(argc, argv, usage, NULL, 1), *end;
    if (!text)
        usage_error("say how long");
    double seconds = strtod(text, &end);
    if (end == text || *end || !(seconds >= 0 && seconds <= INT32_MAX))
        usage_error("'%s' is not a number of seconds", text);
    struct timespec duration = {(time_t)seconds, (long)((seconds - (time_t)seconds) * 1e9)};
    return nanosleep(&duration, NULL) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
