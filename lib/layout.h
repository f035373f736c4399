/* Every address space looks like this. Assembly includes this file too.
 *
 *   0xFFFFFFFF  +----------------------------+
 *               | kernel stacks, with guards |
 *   0xF8000000  +----------------------------+ KERNEL_STACKS
 *               | all of RAM, the kernel in  |
 *               | it, from physical 0        |
 *   0xC0000000  +----------------------------+ KERNEL_BASE    ring 0 only, the same everywhere
 *               | stack, growing down        |
 *   0xBF800000  +----------------------------+ STACK_LIMIT
 *   0xBF400000  +----------------------------+ MMAP_TOP
 *               | mmap, growing down         |
 *               |                            |
 *               | heap, growing up           |
 *               | data and BSS               |
 *               | code                       |
 *   0x08048000  +----------------------------+
 *   0x00110000  +----------------------------+ USER_BASE      nothing below is ever mapped
 */
#pragma once

#define KERNEL_STACKS 0xF8000000
#define KERNEL_BASE   0xC0000000
#define STACK_LIMIT   0xBF800000
#define MMAP_TOP      0xBF400000
#define USER_BASE     0x00110000 /* above page 0, and all that 8086 mode can reach: see trap.c */

#define RAM_LIMIT (KERNEL_STACKS - KERNEL_BASE) /* 896 MiB: all that the kernel can map */
