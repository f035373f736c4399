#include "mm/wait.h"

struct wait_queue vm_queue;
unsigned vm_waiters;

void vm_wait(void)
{
    vm_waiters++;
    sleep_for_disk(&vm_queue);
    vm_waiters--;
}
