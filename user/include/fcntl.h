#pragma once

#include <sys/stat.h>

int open(const char *path, int flags, ...);
int creat(const char *path, mode_t mode);
