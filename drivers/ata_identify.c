/* Finding out which drives there are, and what they can do. */
#include "drivers/ata_registers.h"
#include "drivers/disk.h"
#include "drivers/pci.h"
#include "drivers/pic.h"
#include "lib/x86.h"

enum { PRIMARY = 0x1F0, PRIMARY_CONTROL = 0x3F6, SECONDARY = 0x170, SECONDARY_CONTROL = 0x376 };
enum { STATUS_EMPTY_CHANNEL = 0x00, STATUS_FLOATING_BUS = 0xFF };
enum { PACKET_SIGNATURE_MID = 0x14, PACKET_SIGNATURE_HIGH = 0xEB };

/* Words of the IDENTIFY data, and bits in them. */
enum { ID_MULTIPLE = 47, ID_CAPABILITIES = 49, ID_SECTORS = 60, ID_COMMAND_SETS = 83 };
enum { CAN_DMA = 1 << 8, CAN_LBA = 1 << 9 };
enum { CAN_EXT = 1 << 10, WORD_VALID_MASK = 0xC000, WORD_VALID = 0x4000 };

static void locate(struct ata_drive *drive, unsigned position)
{
    static const char *const names[ATA_POSITIONS] = {"primary master", "primary slave",
                                                     "secondary master", "secondary slave"};
    bool primary = position < 2;
    drive->position = names[position];
    drive->ports = primary ? PRIMARY : SECONDARY;
    drive->control = primary ? PRIMARY_CONTROL : SECONDARY_CONTROL;
    drive->irq = primary ? IRQ_ATA_PRIMARY : IRQ_ATA_SECONDARY;
    drive->select = SELECT_LBA | (position % 2 ? SELECT_SLAVE : 0);
}

/* A floating bus would look busy for the whole time-out. */
static bool is_idle(const struct ata_drive *drive)
{
    return inb(drive->ports + REG_STATUS) != STATUS_FLOATING_BUS &&
           !(ata_wait(drive) & STATUS_BUSY);
}

static enum ata_kind read_identity(struct ata_drive *drive, uint16_t *words)
{
    if (!is_idle(drive))
        return ATA_NOTHING;
    outb(drive->ports + REG_DEVICE, drive->select);
    outb(drive->control, CONTROL_INTERRUPTS_ON);
    if (!is_idle(drive))
        return ATA_NOTHING;
    outb(drive->ports + REG_LBA_MID, 0); /* so that a signature there is this drive's */
    outb(drive->ports + REG_COMMAND, CMD_IDENTIFY);
    uint8_t status = ata_wait(drive);
    if (status == STATUS_EMPTY_CHANNEL)
        return ATA_NOTHING;
    if ((status & (STATUS_BUSY | STATUS_ERROR | STATUS_DATA)) == STATUS_DATA) {
        insw(drive->ports + REG_DATA, words, SECTOR_SIZE / 2);
        return words[ID_CAPABILITIES] & CAN_LBA ? ATA_DISK : ATA_NOTHING;
    }
    bool packet_device = inb(drive->ports + REG_LBA_MID) == PACKET_SIGNATURE_MID &&
                         inb(drive->ports + REG_LBA_HIGH) == PACKET_SIGNATURE_HIGH;
    return packet_device ? ATA_CD_ROM : ATA_NOTHING;
}

/* A page for each interrupt if the drive agrees, and otherwise a sector. */
static void set_up_pio(struct ata_drive *drive, const uint16_t *words)
{
    drive->block_sectors = 1;
    if ((uint8_t)words[ID_MULTIPLE] < SECTORS_PER_PAGE)
        return;
    outb(drive->ports + REG_COUNT, SECTORS_PER_PAGE);
    outb(drive->ports + REG_COMMAND, CMD_SET_MULTIPLE);
    if (!(ata_wait(drive) & (STATUS_BUSY | STATUS_ERROR)))
        drive->block_sectors = SECTORS_PER_PAGE;
}

static void set_up_dma(struct ata_drive *drive, const uint16_t *words)
{
    uint16_t ports = words[ID_CAPABILITIES] & CAN_DMA ? pci_enable_ide_dma() : 0;
    if (!ports)
        return;
    drive->bus_master = ports + (drive->ports == PRIMARY ? 0 : BM_CHANNEL_SIZE);
    if ((words[ID_COMMAND_SETS] & (WORD_VALID_MASK | CAN_EXT)) == (WORD_VALID | CAN_EXT))
        drive->max_pages = CLUSTER_MAX;
}

enum ata_kind ata_identify(struct ata_drive *drive, unsigned position, bool dma)
{
    uint16_t words[SECTOR_SIZE / 2] = {0};
    locate(drive, position);
    enum ata_kind kind = read_identity(drive, words);
    if (kind != ATA_DISK)
        return kind;
    drive->sectors = words[ID_SECTORS] | (uint32_t)words[ID_SECTORS + 1] << 16;
    drive->max_pages = SHORT_COMMAND_SECTORS / SECTORS_PER_PAGE;
    drive->bus_master = 0;
    if (dma)
        set_up_dma(drive, words);
    if (!drive->bus_master)
        set_up_pio(drive, words);
    return ATA_DISK;
}
