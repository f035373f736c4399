/* A frame as the hardware has it: its contents, and its Accessed and Dirty bits.
 * The functions that policies call are declared in policy.h. */
#pragma once

#include "lib/x86.h"
#include "mm/pool.h"

/* Reading or writing here sets no bit in any user's PTE. */
static inline void *frame_data(const struct frame *frame)
{
    return kernel_address(frame->address);
}

void frame_clear_dirty(struct frame *frame);

/* Makes every entry that points to the frame fault. */
void frame_unmap(struct frame *frame);
