/* Opening, closing and positioning streams. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "user/libc/stream.h"

#define READ_WRITE_FOR_ALL 0666

/* open's flags for fopen's mode, or -1. */
static int flags_for(const char *mode)
{
    int writing = (strchr(mode, '+') ? O_RDWR : O_WRONLY) | O_CREAT;
    if (mode[0] == 'r')
        return strchr(mode, '+') ? O_RDWR : O_RDONLY;
    if (mode[0] == 'w')
        return writing | O_TRUNC | (strchr(mode, 'x') ? O_EXCL : 0);
    if (mode[0] == 'a')
        return writing | O_APPEND;
    errno = EINVAL;
    return -1;
}

FILE *fdopen(int fd, const char *mode)
{
    int flags = flags_for(mode);
    FILE *stream = flags < 0 ? NULL : malloc(sizeof *stream + BUFSIZ);
    if (!stream)
        return NULL;
    *stream = (FILE){
        .fd = fd,
        .buffering = BUFFERING_UNKNOWN,
        .readable = (flags & O_ACCMODE) != O_WRONLY,
        .writable = (flags & O_ACCMODE) != O_RDONLY,
        .allocated = true,
        .buffer = (unsigned char *)(stream + 1),
        .link = libc_streams,
    };
    if (flags & O_APPEND && !stream->readable)
        lseek(fd, 0, SEEK_END);
    return libc_streams = stream;
}

FILE *fopen(const char *path, const char *mode)
{
    int flags = flags_for(mode);
    int fd = flags < 0 ? -1 : open(path, flags, READ_WRITE_FOR_ALL);
    if (fd < 0)
        return NULL;
    FILE *stream = fdopen(fd, mode);
    if (!stream)
        close(fd);
    return stream;
}

FILE *tmpfile(void)
{
    char name[] = "tmpXXXXXX";
    int fd = mkstemp(name);
    if (fd < 0)
        return NULL;
    unlink(name);
    FILE *stream = fdopen(fd, "w+");
    if (!stream)
        close(fd);
    return stream;
}

int fclose(FILE *stream)
{
    int flushed = fflush(stream), closed = close(stream->fd);
    for (FILE **link = &libc_streams; *link; link = &(*link)->link) {
        if (*link == stream) {
            *link = stream->link;
            break;
        }
    }
    if (stream->allocated)
        free(stream);
    return flushed == 0 && closed == 0 ? 0 : EOF;
}

int remove(const char *path)
{
    return unlink(path);
}

int fseek(FILE *stream, long offset, int whence)
{
    if (fflush(stream) == EOF || lseek(stream->fd, offset, whence) < 0)
        return -1;
    stream->next = stream->end = 0;
    stream->at_end = false;
    return 0;
}

long ftell(FILE *stream)
{
    if (stream->waiting > 0 && fflush(stream) == EOF)
        return -1;
    off_t offset = lseek(stream->fd, 0, SEEK_CUR);
    return offset < 0 ? -1 : offset - (long)(stream->end - stream->next);
}

void rewind(FILE *stream)
{
    fseek(stream, 0, SEEK_SET);
    clearerr(stream);
}

/* The stream keeps its own buffer, which the standard allows. */
int setvbuf(FILE *stream, char *buffer, int buffering, size_t size)
{
    (void)buffer, (void)size;
    if (buffering != _IOFBF && buffering != _IOLBF && buffering != _IONBF)
        return EOF;
    stream->buffering = buffering;
    return fflush(stream);
}

void setbuf(FILE *stream, char *buffer)
{
    setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ);
}

int fileno(FILE *stream)
{
    return stream->fd;
}

int feof(FILE *stream)
{
    return stream->at_end;
}

int ferror(FILE *stream)
{
    return stream->failed;
}

void clearerr(FILE *stream)
{
    stream->at_end = stream->failed = false;
}
