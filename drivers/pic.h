/* The two 8259 interrupt controllers. */
#pragma once

enum {
    IRQ_TIMER = 0,
    IRQ_KEYBOARD = 1,
    IRQ_SERIAL = 4,
    IRQ_ATA_PRIMARY = 14,
    IRQ_ATA_SECONDARY = 15,
    IRQ_COUNT = 16,
};

#define IRQ_FIRST_VECTOR 32

/* Every line starts masked. Interrupts need no acknowledgement. */
void pic_init(void);
void pic_enable(unsigned irq);
