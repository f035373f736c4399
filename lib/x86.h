/* Privileged instructions and control registers (Intel SDM volume 3, section 2.5). */
#pragma once

#define CR0_PROTECTED     0x00000001
#define CR0_MONITOR_FPU   0x00000002
#define CR0_FPU_ERRORS    0x00000020 /* report them as exceptions */
#define CR0_WRITE_PROTECT 0x00010000 /* read-only pages bind ring 0 too */
#define CR0_PAGING        0x80000000
#define CR4_HUGE_PAGES    0x00000010 /* PSE */

#define EFLAGS_ALWAYS     0x002
#define EFLAGS_INTERRUPTS 0x200
#define EFLAGS_8086_MODE  0x20000

#ifndef __ASSEMBLER__
#include "lib/address.h"
#include "lib/layout.h"

/* Where the kernel sees a physical address, and the reverse. */
static inline void *kernel_address(paddr_t physical)
{
    return (void *)(physical + KERNEL_BASE);
}

static inline paddr_t physical_address(const void *kernel)
{
    return (uint32_t)kernel - KERNEL_BASE;
}

static inline uint8_t inb(uint16_t port)
{
    uint8_t value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port) : "memory");
    return value;
}

static inline uint16_t inw(uint16_t port)
{
    uint16_t value;
    __asm__ volatile("inw %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline uint32_t inl(uint16_t port)
{
    uint32_t value;
    __asm__ volatile("inl %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline void outb(uint16_t port, uint8_t value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port) : "memory");
}

static inline void outw(uint16_t port, uint16_t value)
{
    __asm__ volatile("outw %0, %1" : : "a"(value), "Nd"(port) : "memory");
}

static inline void outl(uint16_t port, uint32_t value)
{
    __asm__ volatile("outl %0, %1" : : "a"(value), "Nd"(port));
}

static inline void insw(uint16_t port, void *to, uint32_t words)
{
    __asm__ volatile("rep insw" : "+D"(to), "+c"(words) : "d"(port) : "memory");
}

static inline void outsw(uint16_t port, const void *from, uint32_t words)
{
    __asm__ volatile("rep outsw" : "+S"(from), "+c"(words) : "d"(port) : "memory");
}

/* The address whose access caused the last page fault. */
static inline vaddr_t read_cr2(void)
{
    vaddr_t address;
    __asm__ volatile("mov %%cr2, %0" : "=r"(address));
    return address;
}

/* Switches page directory, which empties the TLB. */
static inline void write_cr3(paddr_t directory)
{
    __asm__ volatile("mov %0, %%cr3" : : "r"(directory) : "memory");
}

/* Makes the TLB forget one page. */
static inline void invlpg(vaddr_t address)
{
    __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
}

static inline uint64_t rdtsc(void)
{
    uint64_t cycles;
    __asm__ volatile("rdtsc" : "=A"(cycles));
    return cycles;
}

/* The only place where the kernel lets interrupts in. None can slip between sti and hlt. */
static inline void wait_for_interrupt(void)
{
    __asm__ volatile("sti; hlt; cli" : : : "memory");
}
#endif
