/* A page-table entry (Intel SDM volume 3, section 4.3). Assembly includes this file too.
 *
 *    31                              12      7   6   5       2   1   0
 *   +----------------------------------+---+---+---+---+---+---+---+---+
 *   |  physical address of the frame   |   | H | D | A |   | U | W | 1 |   present
 *   +----------------------------------+---+---+---+---+---+---+---+---+
 *   |  the kernel's pointer to the struct page, or 0 for no page   | 0 |   not present
 *   +--------------------------------------------------------------+---+
 *
 * A directory entry has the first form, and points to a page table or, with H, to a huge page.
 * The MMU sets A and D. Only the kernel clears them. */
#pragma once

#define PTE_PRESENT  0x001
#define PTE_WRITABLE 0x002
#define PTE_USER     0x004
#define PTE_ACCESSED 0x020
#define PTE_DIRTY    0x040
#define PTE_HUGE     0x080
#define PTE_ADDRESS  0xFFFFF000
