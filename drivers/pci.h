/* As much of PCI as DMA needs. */
#pragma once

#include <stdint.h>

/* Finds the IDE controller on bus 0 and lets it master the bus. Returns the first of its
 * bus-master ports, or 0 if there is no such controller. */
uint16_t pci_enable_ide_dma(void);
