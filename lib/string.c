#include "lib/string.h"

#include <stdint.h>

/* Memory moves a word at a time, eight to a turn of the loop: under QEMU that is several times
 * faster than `rep movsb`. Volatile stops a compiler from turning the loops into calls to memcpy.
 */
typedef volatile uint32_t __attribute__((may_alias, aligned(1))) word_t;
typedef volatile uint8_t byte_t;

#define STRIDE (8 * sizeof(word_t))

static void copy_upwards(byte_t *to, const byte_t *from, size_t size)
{
    for (; size >= STRIDE; size -= STRIDE, to += STRIDE, from += STRIDE) {
        word_t *out = (word_t *)to;
        const word_t *in = (const word_t *)from;
        out[0] = in[0], out[1] = in[1], out[2] = in[2], out[3] = in[3];
        out[4] = in[4], out[5] = in[5], out[6] = in[6], out[7] = in[7];
    }
    for (; size >= sizeof(word_t); size -= sizeof(word_t)) {
        *(word_t *)to = *(const word_t *)from;
        to += sizeof(word_t), from += sizeof(word_t);
    }
    while (size--)
        *to++ = *from++;
}

static void copy_downwards(byte_t *to, const byte_t *from, size_t size)
{
    while (size >= sizeof(word_t)) {
        size -= sizeof(word_t);
        *(word_t *)(to + size) = *(const word_t *)(from + size);
    }
    while (size--)
        to[size] = from[size];
}

void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    copy_upwards(to, from, size);
    return to;
}

void *memmove(void *to, const void *from, size_t size)
{
    if ((uintptr_t)to - (uintptr_t)from < size)
        copy_downwards(to, from, size);
    else
        copy_upwards(to, from, size);
    return to;
}

void *memset(void *to, int byte, size_t size)
{
    byte_t *next = to;
    uint32_t word = (uint8_t)byte * 0x01010101u;
    for (; size >= STRIDE; size -= STRIDE, next += STRIDE) {
        word_t *out = (word_t *)next;
        out[0] = word, out[1] = word, out[2] = word, out[3] = word;
        out[4] = word, out[5] = word, out[6] = word, out[7] = word;
    }
    for (; size >= sizeof(word_t); size -= sizeof(word_t), next += sizeof(word_t))
        *(word_t *)next = word;
    while (size--)
        *next++ = (uint8_t)byte;
    return to;
}

int memcmp(const void *a, const void *b, size_t size)
{
    const uint8_t *left = a, *right = b;
    for (size_t i = 0; i < size; i++)
        if (left[i] != right[i])
            return left[i] - right[i];
    return 0;
}

void *memchr(const void *bytes, int byte, size_t size)
{
    for (const uint8_t *next = bytes; size--; next++)
        if (*next == (uint8_t)byte)
            return (void *)next;
    return NULL;
}

size_t strlen(const char *text)
{
    const volatile char *end = text;
    while (*end)
        end++;
    return end - text;
}

size_t strnlen(const char *text, size_t limit)
{
    size_t length = 0;
    while (length < limit && text[length])
        length++;
    return length;
}

int strcmp(const char *a, const char *b)
{
    while (*a && *a == *b)
        a++, b++;
    return (uint8_t)*a - (uint8_t)*b;
}

int strncmp(const char *a, const char *b, size_t limit)
{
    for (; limit > 0; limit--, a++, b++)
        if (*a != *b || !*a)
            return (uint8_t)*a - (uint8_t)*b;
    return 0;
}

static int lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : (uint8_t)letter;
}

int strcasecmp(const char *a, const char *b)
{
    while (*a && lower_case(*a) == lower_case(*b))
        a++, b++;
    return lower_case(*a) - lower_case(*b);
}

char *strchr(const char *text, int character)
{
    for (; *text != (char)character; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

size_t strlcpy(char *to, const char *from, size_t size)
{
    if (size > 0) {
        size_t length = strnlen(from, size - 1);
        memcpy(to, from, length);
        to[length] = '\0';
    }
    return strlen(from);
}
