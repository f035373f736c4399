/* COM1, a 16550 UART. */
#pragma once

void serial_init(void);
void serial_put(char byte);

/* The next byte received, or -1. */
int serial_get(void);
