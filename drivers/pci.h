/* As much of PCI as DMA needs. */
#pragma once

#include <stdint.h>

/* Each finds a device on bus 0 and lets it master the bus. It returns the first of the device's
 * ports, or 0 if there is no such device. For IDE, those are the bus master's ports. */
uint16_t pci_enable_ide_dma(void);
uint16_t pci_enable_device(uint16_t vendor, uint16_t device);
