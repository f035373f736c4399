/* The swap disk as the pager sees it: a queue of one-page requests, served in order of sector.
 * Requests for adjacent sectors travel together, in one command. */
#pragma once

#include "lib/address.h"
#include <stdbool.h>

#define SECTOR_SIZE      512u
#define SECTORS_PER_PAGE (PAGE_SIZE / SECTOR_SIZE)

struct disk_request {
    uint32_t sector;
    paddr_t memory;
    bool write;
    bool alone; /* never share a command: a failed command does not say which page failed */
    void (*done)(struct disk_request *request, bool ok); /* called from the interrupt */
    struct disk_request *next;
};

struct disk_counters {
    uint32_t reads, writes; /* commands */
    uint32_t errors;
};
extern struct disk_counters disk_counters;

struct ata_drive;

/* Serves requests from `drive`, with at most `cluster` pages in a command. */
void disk_attach(struct ata_drive *drive, unsigned cluster);

/* False without a drive, and after the drive has stopped answering. */
bool disk_is_working(void);

/* Queues a request. Nothing moves until disk_start, so that neighbours can join it. */
void disk_submit(struct disk_request *request);
void disk_start(void);

void disk_interrupt(void);

/* Called on every timer tick, to bound the wait for a command. */
void disk_tick(void);

/* One bare command for adjacent pages of RAM, past the queue and with nothing else running: the
 * floor that benchmarks compare the pager with. */
bool disk_bare_command(uint32_t sector, paddr_t memory, unsigned pages, bool write);
