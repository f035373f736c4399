#pragma once

#include <sys/types.h>

int getrusage(int who, struct rusage *usage);
