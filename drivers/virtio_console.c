/* The legacy interface of Virtio 1.0 (sections 2.4, 4.1.4.8 and 5.3), polled. */
#include "drivers/virtio_console.h"
#include "drivers/pci.h"
#include "lib/x86.h"

enum { VENDOR = 0x1AF4, DEVICE = 0x1003 };
enum { QUEUE_PAGE = 8, QUEUE_SIZE = 12, QUEUE_SELECT = 14, QUEUE_NOTIFY = 16, STATUS = 18 };
enum { RESET = 0, DRIVER_FOUND = 3, DRIVER_READY = 7 };

#define TRANSMIT_QUEUE 1
#define QUEUE_LENGTH   128
#define NO_INTERRUPTS  1
#define POLLS_MAX      100000000

/* Every entry of the ring names descriptor 0, because only one message is ever in flight. */
static volatile struct {
    struct {
        uint64_t address;
        uint32_t length, flags_and_next;
    } descriptors[QUEUE_LENGTH];
    uint16_t flags, sent, ring[QUEUE_LENGTH];
    _Alignas(PAGE_SIZE) uint16_t device_flags;
    uint16_t taken;
    uint64_t device_ring[QUEUE_LENGTH];
} queue;

static uint16_t ports;

bool virtio_console_init(void)
{
    ports = pci_enable_device(VENDOR, DEVICE);
    if (!ports)
        return false;
    outb(ports + STATUS, RESET);
    outb(ports + STATUS, DRIVER_FOUND);
    outw(ports + QUEUE_SELECT, TRANSMIT_QUEUE);
    if (inw(ports + QUEUE_SIZE) != QUEUE_LENGTH)
        return false;
    queue.flags = NO_INTERRUPTS;
    outl(ports + QUEUE_PAGE, physical_address((const void *)&queue) / PAGE_SIZE);
    outb(ports + STATUS, DRIVER_READY);
    return true;
}

bool virtio_console_send(const void *bytes, size_t length)
{
    queue.descriptors[0].address = physical_address(bytes);
    queue.descriptors[0].length = length;
    queue.sent++;
    outw(ports + QUEUE_NOTIFY, TRANSMIT_QUEUE);
    for (uint32_t polls = 0; polls < POLLS_MAX; polls++)
        if (queue.taken == queue.sent)
            return true;
    return false;
}
