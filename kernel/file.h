/* An open file: what a descriptor refers to. dup and fork share one, and so its offset. */
#pragma once

#include "kernel/console.h"
#include "mm/object.h"

struct open_file {
    enum { FILE_CONSOLE, FILE_PIPE, FILE_REGULAR } kind;
    unsigned sharers;
    bool readable, writable, append;
    uint32_t offset;
    union {
        enum stream stream;
        struct pipe *pipe;
        struct object *object;
    };
};

/* An open file like `model`, which takes over its pipe end or its hold. NULL means no RAM. */
struct open_file *file_create(struct open_file model);
struct open_file *console_open(enum stream stream);

/* Both let NULL pass. */
struct open_file *file_share(struct open_file *file);
void file_close(struct open_file *file);

/* A program runs from its file's own pages, so the two exclude each other. */
bool file_is_running(const struct object *object);
bool file_is_open_for_writing(const struct object *object);

/* Between a file and the current process's memory. Each returns a count or -errno. */
int file_read(struct open_file *file, vaddr_t buffer, uint32_t length);
int file_write(struct open_file *file, vaddr_t buffer, uint32_t length);

/* A regular file and the kernel's memory. Short of memory, these kill to make room. */
int regular_read(struct object *object, uint32_t *offset, void *buffer, uint32_t length);
int regular_truncate(struct object *object, uint32_t size);
