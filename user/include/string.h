#pragma once

#include <strings.h>

#include "lib/string.h" /* the functions that the kernel has too */

char *strcpy(char *to, const char *from);
char *stpcpy(char *to, const char *from);
char *strncpy(char *to, const char *from, size_t size);
char *strcat(char *to, const char *from);
char *strncat(char *to, const char *from, size_t limit);
char *strdup(const char *text);
char *strndup(const char *text, size_t limit);

char *strrchr(const char *text, int character);
char *strstr(const char *text, const char *part);
char *strpbrk(const char *text, const char *set);
size_t strspn(const char *text, const char *set);
size_t strcspn(const char *text, const char *set);
char *strsep(char **rest, const char *separators);
char *strtok(char *text, const char *separators);
char *strtok_r(char *text, const char *separators, char **rest);

char *strerror(int error);
char *strsignal(int number);
