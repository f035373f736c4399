/* An ATA disk, one command at a time, by bus-master DMA or by PIO. */
#pragma once

#include "lib/address.h"
#include "lib/vmabi.h"
#include <stdbool.h>

#define ATA_POSITIONS       4 /* master and slave, on each of two channels */
#define ATA_TIMEOUT_SECONDS 5

struct ata_drive {
    const char *position;    /* "primary master" */
    uint16_t ports, control; /* the command block, and the device control register */
    uint16_t bus_master;     /* 0 means PIO */
    uint8_t irq, select;
    uint32_t sectors;
    unsigned max_pages;     /* in one command */
    unsigned block_sectors; /* that PIO moves for each interrupt */

    /* The command in progress. Its pages lie side by side on the disk, and anywhere in RAM. */
    paddr_t pages[CLUSTER_MAX];
    bool write;
    unsigned sectors_wanted, sectors_moved;
};

enum ata_kind { ATA_NOTHING, ATA_CD_ROM, ATA_DISK };
enum ata_state { ATA_WORKING, ATA_DONE, ATA_FAILED };

/* Finds out what is at a position. A disk uses DMA if `dma` is set and the hardware can. */
enum ata_kind ata_identify(struct ata_drive *drive, unsigned position, bool dma);

/* Starts to move the first `count` of drive->pages. False if the drive takes no command. */
bool ata_start(struct ata_drive *drive, uint32_t sector, unsigned count, bool write);

/* Does what the command needs next. Call it on the drive's interrupt; other calls do no harm. */
enum ata_state ata_continue(struct ata_drive *drive);

/* Gives up on the command, so that it can no longer touch memory. */
void ata_abandon(struct ata_drive *drive);

/* Reads one page without interrupts, for use during boot. */
bool ata_read_polled(struct ata_drive *drive, uint32_t sector, paddr_t page);
