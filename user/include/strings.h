#pragma once

#include "lib/string.h" /* strcasecmp */

int strncasecmp(const char *a, const char *b, size_t limit);
int bcmp(const void *a, const void *b, size_t size);
void bzero(void *bytes, size_t size);
int ffs(int bits);
