#include "drivers/disk.h"
#include "drivers/ata.h"
#include "drivers/pic.h"
#include "drivers/timer.h"
#include "kernel/log.h"
#include "lib/x86.h"
#include <stddef.h>

/* In ticks, not by the clock, so that time for which the host paused the machine is not counted. */
#define TIMEOUT_TICKS (ATA_TIMEOUT_SECONDS * TICKS_PER_SECOND)

struct disk_counters disk_counters;

static struct ata_drive *drive; /* NULL without a working one */
static unsigned most_pages;
static struct disk_request *queue;          /* waiting, in order of sector */
static struct disk_request *last_submitted; /* in the queue, or NULL: a place to search from */
static struct disk_request *command;        /* the requests that the drive is serving */
static uint32_t head;                       /* the sector after the last one served */
static unsigned ticks_waited;

void disk_attach(struct ata_drive *new_drive, unsigned cluster)
{
    drive = new_drive;
    most_pages = min(cluster, drive->max_pages);
    pic_enable(drive->irq);
}

bool disk_is_working(void)
{
    return drive != NULL;
}

void disk_submit(struct disk_request *request)
{
    struct disk_request **link = &queue;
    if (last_submitted && last_submitted->sector < request->sector)
        link = &last_submitted->next;
    while (*link && (*link)->sector < request->sector)
        link = &(*link)->next;
    request->next = *link;
    *link = last_submitted = request;
}

static bool can_join(const struct disk_request *a, const struct disk_request *b)
{
    return b && b->sector == a->sector + SECTORS_PER_PAGE && b->write == a->write && !a->alone &&
           !b->alone;
}

/* The elevator: on up the disk from the head, then round to the lowest sector. Moves the next
 * request, and the neighbours that can join it, from the queue to `command`. Returns how many. */
static unsigned take_next_command(void)
{
    struct disk_request **link = &queue;
    while (*link && (*link)->sector < head)
        link = &(*link)->next;
    if (!*link)
        link = &queue;

    struct disk_request *last = command = *link;
    unsigned count = 0;
    drive->pages[count++] = last->memory;
    while (count < most_pages && can_join(last, last->next)) {
        last = last->next;
        drive->pages[count++] = last->memory;
    }
    *link = last->next;
    last->next = last_submitted = NULL;
    head = last->sector + SECTORS_PER_PAGE;
    return count;
}

static void finish(struct disk_request *requests, bool ok)
{
    for (struct disk_request *next; requests; requests = next) {
        next = requests->next;
        requests->done(requests, ok);
    }
}

static void give_up_on_drive(void)
{
    kprintf("disk: the %s stopped answering; going on without swap\n", drive->position);
    ata_abandon(drive);
    drive = NULL;
    disk_counters.errors++;
    struct disk_request *requests = command;
    command = NULL;
    finish(requests, false);
}

void disk_start(void)
{
    if (queue && drive && !command) {
        unsigned count = take_next_command();
        *(command->write ? &disk_counters.writes : &disk_counters.reads) += 1;
        ticks_waited = 0;
        if (!ata_start(drive, command->sector, count, command->write))
            give_up_on_drive();
    }
    while (queue && !drive) {
        struct disk_request *requests = queue;
        queue = last_submitted = NULL;
        finish(requests, false);
    }
}

static void retry_one_by_one(struct disk_request *requests)
{
    for (struct disk_request *next; requests; requests = next) {
        next = requests->next;
        requests->alone = true;
        disk_submit(requests);
    }
}

void disk_interrupt(void)
{
    enum ata_state state = command ? ata_continue(drive) : ATA_WORKING;
    if (state == ATA_WORKING)
        return;
    struct disk_request *requests = command;
    command = NULL;
    if (state == ATA_DONE) {
        disk_start(); /* the drive can work while the pager checks what came in */
        finish(requests, true);
    } else {
        disk_counters.errors++;
        if (requests->next)
            retry_one_by_one(requests);
        else
            finish(requests, false);
    }
    disk_start();
}

void disk_tick(void)
{
    if (command && ticks_waited++ == TIMEOUT_TICKS)
        disk_interrupt(); /* perhaps only the interrupt was lost */
    if (command && ticks_waited > TIMEOUT_TICKS)
        give_up_on_drive();
    disk_start();
}

bool disk_bare_command(uint32_t sector, paddr_t memory, unsigned pages, bool write)
{
    for (disk_start(); command;)
        wait_for_interrupt();
    if (!drive || pages > drive->max_pages)
        return false;
    for (unsigned i = 0; i < pages; i++)
        drive->pages[i] = memory + i * PAGE_SIZE;

    uint64_t deadline = timer_now() + (uint64_t)ATA_TIMEOUT_SECONDS * MICROSECONDS;
    enum ata_state state = ATA_WORKING;
    if (ata_start(drive, sector, pages, write)) {
        while (state == ATA_WORKING && timer_now() < deadline) {
            wait_for_interrupt();
            state = ata_continue(drive);
        }
    }
    if (state == ATA_WORKING)
        give_up_on_drive();
    return state == ATA_DONE;
}
