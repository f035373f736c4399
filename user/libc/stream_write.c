/* The standard streams, and output to any stream. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "lib/address.h"
#include "user/libc/stream.h"

static unsigned char buffers[3][BUFSIZ];
static FILE standard[] = {
    {STDIN_FILENO, _IOFBF, .readable = true, .buffer = buffers[0], .link = &standard[1]},
    {STDOUT_FILENO, BUFFERING_UNKNOWN, .writable = true, .buffer = buffers[1],
     .link = &standard[2]},
    {STDERR_FILENO, _IONBF, .writable = true, .buffer = buffers[2]},
};

FILE *stdin = &standard[0], *stdout = &standard[1], *stderr = &standard[2];
FILE *libc_streams = standard;

int libc_stream_fail(FILE *stream, int error)
{
    errno = error;
    stream->failed = true;
    return EOF;
}

static int write_waiting(FILE *stream)
{
    size_t size = stream->waiting;
    stream->waiting = 0;
    for (size_t done = 0; done < size;) {
        ssize_t written = write(stream->fd, stream->buffer + done, size - done);
        if (written <= 0)
            return libc_stream_fail(stream, errno);
        done += written;
    }
    return 0;
}

/* Moves the file's offset back over input that was read ahead. A pipe keeps it. */
static void return_input(FILE *stream)
{
    if (stream->next < stream->end &&
        lseek(stream->fd, -(off_t)(stream->end - stream->next), SEEK_CUR) >= 0)
        stream->next = stream->end = 0;
}

int fflush(FILE *stream)
{
    if (stream) {
        return_input(stream);
        return write_waiting(stream);
    }
    int result = 0;
    for (stream = libc_streams; stream; stream = stream->link)
        if (write_waiting(stream) == EOF)
            result = EOF;
    return result;
}

/* One call's output. Even on an unbuffered stream it goes out in one write, so that the lines of
 * two processes do not mix. */
struct output {
    FILE *stream;
    bool has_newline, failed;
};

static struct output begin_output(FILE *stream)
{
    if (!stream->writable) {
        libc_stream_fail(stream, EBADF);
        return (struct output){stream, .failed = true};
    }
    if (stream->buffering == BUFFERING_UNKNOWN) {
        int error = errno;
        stream->buffering = isatty(stream->fd) ? _IOLBF : _IOFBF;
        errno = error;
    }
    return_input(stream);
    stream->next = stream->end = 0;
    return (struct output){.stream = stream};
}

static void put(void *context, const char *text, size_t length)
{
    struct output *output = context;
    FILE *stream = output->stream;
    if (stream->buffering == _IOLBF && memchr(text, '\n', length))
        output->has_newline = true;
    while (length > 0 && !output->failed) {
        size_t part = min(length, BUFSIZ - stream->waiting);
        memcpy(stream->buffer + stream->waiting, text, part);
        stream->waiting += part, text += part, length -= part;
        if (stream->waiting == BUFSIZ)
            output->failed = write_waiting(stream) == EOF;
    }
}

static bool end_output(struct output *output)
{
    bool due = output->has_newline || output->stream->buffering == _IONBF;
    return !output->failed && (!due || write_waiting(output->stream) == 0);
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream)
{
    struct output output = begin_output(stream);
    put(&output, items, size * count);
    return end_output(&output) && size > 0 ? count : 0;
}

int vfprintf(FILE *stream, const char *format, va_list args)
{
    struct output output = begin_output(stream);
    int length = vformat(put, &output, format, args);
    return end_output(&output) ? length : EOF;
}

int fputc(int character, FILE *stream)
{
    unsigned char byte = character;
    return fwrite(&byte, 1, 1, stream) == 1 ? byte : EOF;
}

int putc(int character, FILE *stream)
{
    return fputc(character, stream);
}

int putchar(int character)
{
    return fputc(character, stdout);
}

int fputs(const char *text, FILE *stream)
{
    size_t length = strlen(text);
    return fwrite(text, 1, length, stream) == length ? 1 : EOF;
}

int puts(const char *text)
{
    return printf("%s\n", text);
}
