/* Traps: exceptions, interrupts and system calls. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    TRAP_DEBUG = 1,
    TRAP_NMI = 2,
    TRAP_BREAKPOINT = 3,
    TRAP_OVERFLOW = 4,
    TRAP_DOUBLE_FAULT = 8,
    TRAP_PAGE_FAULT = 14,
    TRAP_SYSTEM_CALL = 0x80,
};

/* The interrupted code's registers, as they lie on the kernel stack. */
struct trap_frame {
    uint32_t edi, esi, ebp, unused_esp, ebx, edx, ecx, eax; /* pushed by vectors.S */
    uint32_t es, ds, vector;
    uint32_t error, eip, cs, eflags; /* pushed by the CPU */
    uint32_t esp, ss;                /* and these too, on a trap from ring 3 */
};

static inline bool trap_is_from_user(const struct trap_frame *frame)
{
    return (frame->cs & 3) == 3;
}

/* A trap leaves the registers as they were, and a completed instruction seldom does. */
static inline bool same_instruction(const struct trap_frame *a, const struct trap_frame *b)
{
    return a->eip == b->eip && a->eax == b->eax && a->ebx == b->ebx && a->ecx == b->ecx &&
           a->edx == b->edx && a->esi == b->esi && a->edi == b->edi && a->ebp == b->ebp &&
           a->esp == b->esp;
}

void trap(struct trap_frame *frame);

/* For a trap that shows the kernel itself to be wrong. */
_Noreturn void trap_panic(const struct trap_frame *frame, const char *what);
_Noreturn void double_fault(void);

/* From vectors.S: pops a trap frame and resumes it. */
void trap_return(void);
