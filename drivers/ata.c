/* Moving pages to and from an ATA disk. */
#include "drivers/ata_registers.h"
#include "drivers/disk.h"
#include "drivers/timer.h"
#include "lib/x86.h"

/* The bus master's list of where the data lies. Aligned, it cannot cross a 64 KiB boundary. */
static struct dma_region {
    paddr_t address;
    uint16_t bytes, flags;
} dma_table[CLUSTER_MAX] __attribute__((aligned(PAGE_SIZE)));

#define DMA_LAST_REGION 0x8000
#define STATUS_TROUBLE  (STATUS_ERROR | STATUS_FAULT)

/* The status means nothing for 400 ns after a command, a selection or a block of data. */
static void settle(const struct ata_drive *drive)
{
    for (unsigned i = 0; i < 4; i++)
        inb(drive->control);
}

static uint64_t deadline_from_now(void)
{
    return timer_now() + (uint64_t)ATA_TIMEOUT_SECONDS * MICROSECONDS;
}

uint8_t ata_wait(const struct ata_drive *drive)
{
    uint64_t deadline = deadline_from_now();
    settle(drive);
    while (inb(drive->control) & STATUS_BUSY && timer_now() < deadline)
        continue;
    return inb(drive->ports + REG_STATUS);
}

/* Sector numbers fit in 28 bits. An EXT command is used only for its larger count. */
static void send_command(const struct ata_drive *drive, uint8_t command, uint32_t sector)
{
    bool extended = drive->sectors_wanted > SHORT_COMMAND_SECTORS;
    outb(drive->ports + REG_DEVICE, drive->select | (extended ? 0 : sector >> 24));
    if (extended) { /* each register takes two bytes, the high one first */
        outb(drive->ports + REG_COUNT, drive->sectors_wanted >> 8);
        outb(drive->ports + REG_LBA_LOW, sector >> 24);
        outb(drive->ports + REG_LBA_MID, 0);
        outb(drive->ports + REG_LBA_HIGH, 0);
    }
    outb(drive->ports + REG_COUNT, drive->sectors_wanted); /* 0 means 256 */
    outb(drive->ports + REG_LBA_LOW, sector);
    outb(drive->ports + REG_LBA_MID, sector >> 8);
    outb(drive->ports + REG_LBA_HIGH, sector >> 16);
    outb(drive->ports + REG_COMMAND, command);
}

static uint8_t dma_direction(const struct ata_drive *drive)
{
    return drive->write ? 0 : BM_TO_MEMORY;
}

static void dma_start(struct ata_drive *drive, uint32_t sector, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        dma_table[i] = (struct dma_region){drive->pages[i], PAGE_SIZE, 0};
    dma_table[count - 1].flags = DMA_LAST_REGION;
    outl(drive->bus_master + BM_TABLE, physical_address(dma_table));
    outb(drive->bus_master + BM_COMMAND, dma_direction(drive));
    outb(drive->bus_master + BM_STATUS, BM_ERROR | BM_INTERRUPT); /* writing 1 clears each */
    if (drive->sectors_wanted > SHORT_COMMAND_SECTORS)
        send_command(drive, drive->write ? CMD_WRITE_DMA_EXT : CMD_READ_DMA_EXT, sector);
    else
        send_command(drive, drive->write ? CMD_WRITE_DMA : CMD_READ_DMA, sector);
    outb(drive->bus_master + BM_COMMAND, dma_direction(drive) | BM_START);
}

/* A bad sector shows in the drive's status alone, and a bad bus in the bus master's alone. */
static enum ata_state dma_continue(struct ata_drive *drive)
{
    uint8_t bus = inb(drive->bus_master + BM_STATUS);
    if (!(bus & (BM_INTERRUPT | BM_ERROR)))
        return ATA_WORKING;
    outb(drive->bus_master + BM_COMMAND, dma_direction(drive));
    uint8_t status = inb(drive->ports + REG_STATUS);
    bool failed = bus & BM_ERROR || status & (STATUS_TROUBLE | STATUS_BUSY | STATUS_DATA);
    return failed ? ATA_FAILED : ATA_DONE;
}

static void pio_move_block(struct ata_drive *drive)
{
    char *page = kernel_address(drive->pages[drive->sectors_moved / SECTORS_PER_PAGE]);
    char *block = page + drive->sectors_moved % SECTORS_PER_PAGE * SECTOR_SIZE;
    uint32_t words = drive->block_sectors * SECTOR_SIZE / 2;
    if (drive->write)
        outsw(drive->ports + REG_DATA, block, words);
    else
        insw(drive->ports + REG_DATA, block, words);
    drive->sectors_moved += drive->block_sectors;
    settle(drive);
}

/* A read ends with its last block. A write ends with one more interrupt, once it is stored. */
static enum ata_state pio_continue(struct ata_drive *drive)
{
    uint8_t status = inb(drive->ports + REG_STATUS);
    bool more = drive->sectors_moved < drive->sectors_wanted;
    if (status & STATUS_BUSY)
        return ATA_WORKING;
    if (more && status & STATUS_DATA) /* a drive may offer a bad block, and waits till it is read */
        pio_move_block(drive);
    if (status & STATUS_TROUBLE || more != !!(status & STATUS_DATA))
        return ATA_FAILED;
    bool finished = drive->write ? !more : drive->sectors_moved == drive->sectors_wanted;
    return finished ? ATA_DONE : ATA_WORKING;
}

static bool pio_start(struct ata_drive *drive, uint32_t sector)
{
    if (drive->block_sectors > 1)
        send_command(drive, drive->write ? CMD_WRITE_MULTIPLE : CMD_READ_MULTIPLE, sector);
    else
        send_command(drive, drive->write ? CMD_WRITE_SECTORS : CMD_READ_SECTORS, sector);
    if (!drive->write) {
        settle(drive);
        return true;
    }
    /* No interrupt asks for the first block of a write. */
    if ((ata_wait(drive) & (STATUS_BUSY | STATUS_DATA)) != STATUS_DATA)
        return false;
    pio_move_block(drive);
    return true;
}

static bool takes_commands(uint8_t status)
{
    return (status & (STATUS_BUSY | STATUS_DATA | STATUS_READY)) == STATUS_READY;
}

bool ata_start(struct ata_drive *drive, uint32_t sector, unsigned count, bool write)
{
    if (!takes_commands(inb(drive->control)) && !takes_commands(ata_wait(drive)))
        return false;
    drive->write = write;
    drive->sectors_wanted = count * SECTORS_PER_PAGE;
    drive->sectors_moved = 0;
    if (!drive->bus_master)
        return pio_start(drive, sector);
    dma_start(drive, sector, count);
    return true;
}

enum ata_state ata_continue(struct ata_drive *drive)
{
    return drive->bus_master ? dma_continue(drive) : pio_continue(drive);
}

void ata_abandon(struct ata_drive *drive)
{
    outb(drive->control, CONTROL_INTERRUPTS_OFF);
    if (drive->bus_master)
        outb(drive->bus_master + BM_COMMAND, dma_direction(drive));
}

bool ata_read_polled(struct ata_drive *drive, uint32_t sector, paddr_t page)
{
    drive->pages[0] = page;
    if (!ata_start(drive, sector, 1, false))
        return false;
    for (uint64_t deadline = deadline_from_now(); timer_now() < deadline;) {
        enum ata_state state = ata_continue(drive);
        if (state != ATA_WORKING)
            return state == ATA_DONE;
    }
    ata_abandon(drive);
    return false;
}
