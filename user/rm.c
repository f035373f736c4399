#include <err.h>
#include <stdlib.h>
#include <unistd.h>

#include "user/support/demo.h"

static const char usage[] =
    "usage: rm FILE...\n"
    "Removes files. Their pages are freed once nobody has them open or mapped.\n";

int main(int argc, char **argv)
{
    char **names = parse_flags(argc, argv, usage, NULL, ANY_NUMBER);
    if (!*names)
        usage_error("name a file");
    int status = EXIT_SUCCESS;
    for (; *names; names++) {
        if (unlink(*names) < 0) {
            warn("%s", *names);
            status = EXIT_FAILURE;
        }
    }
    return status;
}
