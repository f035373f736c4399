/* The channel for the event trace: the sending half of a virtio console. A serial port costs QEMU
 * a system call for each byte, and this costs one for each message. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* False if the machine has none. */
bool virtio_console_init(void);

/* Returns when the host has the bytes, which must not be on a kernel stack. False if it has not
 * taken them in time. */
bool virtio_console_send(const void *bytes, size_t length);
