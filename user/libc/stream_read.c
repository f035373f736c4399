/* Input from a stream. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/address.h"
#include "user/libc/stream.h"

#define FIRST_LINE_SIZE 128

/* True if there is input in the buffer, after reading more if need be. */
static bool fill(FILE *stream)
{
    if (stream->next < stream->end)
        return true;
    if (!stream->readable)
        libc_stream_fail(stream, EBADF);
    if (!stream->readable || stream->at_end || fflush(stream) == EOF)
        return false;
    if (stream == stdin && stdout->buffering == _IOLBF)
        fflush(stdout); /* the prompt */
    ssize_t size = read(stream->fd, stream->buffer, stream->buffering == _IONBF ? 1 : BUFSIZ);
    stream->at_end = size == 0;
    stream->failed |= size < 0;
    stream->next = 0;
    stream->end = size > 0 ? size : 0;
    return size > 0;
}

int fgetc(FILE *stream)
{
    return fill(stream) ? stream->buffer[stream->next++] : EOF;
}

int getc(FILE *stream)
{
    return fgetc(stream);
}

int getchar(void)
{
    return fgetc(stdin);
}

int ungetc(int character, FILE *stream)
{
    if (character == EOF || stream->waiting > 0 || stream->end - stream->next == BUFSIZ)
        return EOF;
    if (stream->next == 0) {
        memmove(stream->buffer + 1, stream->buffer, stream->end++);
        stream->next++;
    }
    stream->at_end = false;
    return stream->buffer[--stream->next] = (unsigned char)character;
}

size_t fread(void *items, size_t size, size_t count, FILE *stream)
{
    size_t done = 0, wanted = size * count;
    while (done < wanted && fill(stream)) {
        size_t part = min(wanted - done, stream->end - stream->next);
        memcpy((char *)items + done, stream->buffer + stream->next, part);
        stream->next += part, done += part;
    }
    return size > 0 ? done / size : 0;
}

char *fgets(char *line, int size, FILE *stream)
{
    int length = 0, character = 0;
    while (length < size - 1 && character != '\n' && (character = fgetc(stream)) != EOF)
        line[length++] = (char)character;
    if (size <= 0 || (length == 0 && character == EOF))
        return NULL;
    line[length] = '\0';
    return line;
}

static bool enlarge(char **line, size_t *size)
{
    size_t larger = *line ? max(2 * *size, FIRST_LINE_SIZE) : FIRST_LINE_SIZE;
    char *moved = realloc(*line, larger);
    if (moved)
        *line = moved, *size = larger;
    return moved;
}

ssize_t getdelim(char **line, size_t *size, int delimiter, FILE *stream)
{
    for (size_t length = 0;;) {
        if ((!*line || length + 2 > *size) && !enlarge(line, size))
            return libc_stream_fail(stream, ENOMEM);
        int character = fgetc(stream);
        if (character != EOF)
            (*line)[length++] = (char)character;
        (*line)[length] = '\0';
        if (character == EOF || character == delimiter)
            return length > 0 ? (ssize_t)length : EOF;
    }
}

ssize_t getline(char **line, size_t *size, FILE *stream)
{
    return getdelim(line, size, '\n', stream);
}
