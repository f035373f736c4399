/* The PS/2 keyboard, with a US layout. */
#pragma once

#define CONTROL(letter) ((letter)&0x1F)

void keyboard_init(void);

/* The next character typed, or -1. */
int keyboard_get(void);
