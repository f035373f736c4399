/* What the boot loader tells the kernel (Multiboot Specification 0.6.96, section 3.3). */
#pragma once

#include "lib/address.h"

#define MODULES_MAX      16
#define COMMAND_LINE_MAX 16384

struct boot_module {
    paddr_t start, end;
};

struct boot_info {
    char command_line[COMMAND_LINE_MAX];
    struct boot_module modules[MODULES_MAX];
    unsigned module_count;
    uint32_t unmapped_mib; /* RAM beyond what the kernel can map */
};

/* Copies out what the kernel needs, because the loader leaves it in RAM that the memory map calls
 * free. Then gives the RAM allocator all that the kernel and the modules do not occupy. */
void multiboot_read(uint32_t magic, paddr_t information, struct boot_info *boot);
