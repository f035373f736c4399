/* Processes that share a descriptor move whole records, though paging interrupts each call. */
#include "support.h"

#define RECORD  (3 * PAGE)
#define RECORDS MANY

static char record[RECORD];

static void append_records(int fd, int first)
{
    for (int i = first; i < RECORDS; i += 2) {
        memset(record, i, RECORD);
        MUST(write(fd, record, RECORD) == RECORD);
    }
}

static void take_records(int fd, int unused)
{
    (void)unused;
    while (read(fd, record, RECORD) == RECORD)
        MUST(memcmp(record, record + 1, RECORD - 1) == 0);
}

static void use_own_offsets(int fd, int first)
{
    for (int i = first; i < RECORDS; i += 2) {
        memset(record, i, RECORD);
        MUST(pwrite(fd, record, RECORD, i * RECORD) == RECORD);
    }
    for (int i = first; i < RECORDS; i += 2) {
        MUST(pread(fd, record, RECORD, i * RECORD) == RECORD);
        MUST(record[0] == i && record[RECORD - 1] == i);
    }
}

static void in_two_children(void (*work)(int, int), int fd)
{
    pid_t children[2];
    MUST(lseek(fd, 0, SEEK_SET) == 0);
    for (int i = 0; i < 2; i++) {
        if ((children[i] = spawn()) == 0) {
            work(fd, i);
            exit(EXIT_SUCCESS);
        }
    }
    finish(children[0]);
    finish(children[1]);
    SHOW(lseek(fd, 0, SEEK_CUR));
}

int main(void)
{
    int fd = scratch_file(0, 0), ends[2];
    in_two_children(append_records, fd);
    in_two_children(take_records, fd);
    in_two_children(use_own_offsets, fd);
    MUST(pipe(ends) == 0);
    SHOW(pread(ends[0], record, 1, 0));
    SHOW(pwrite(fd, record, 1, -1));
    return 0;
}
