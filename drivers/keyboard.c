#include "drivers/keyboard.h"
#include "drivers/pic.h"
#include "lib/x86.h"
#include <stdbool.h>

enum { DATA = 0x60, STATUS = 0x64 };
enum { HAS_BYTE = 0x01, FROM_MOUSE = 0x20 };

/* Scan code set 1. */
enum { KEY_CONTROL = 0x1D, KEY_LEFT_SHIFT = 0x2A, KEY_RIGHT_SHIFT = 0x36, KEY_CAPS_LOCK = 0x3A };
#define RELEASED    0x80
#define BUFFER_SIZE 16 /* the keyboard's own */

static const char plain[] =
    "\0\0001234567890-=\b\tqwertyuiop[]\n\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
static const char shifted[] =
    "\0\0!@#$%^&*()_+\b\tQWERTYUIOP{}\n\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";

static bool shift, control, caps_lock;

/* Returns 0 for a code that types nothing. */
static char translate(uint8_t code)
{
    uint8_t key = code & ~RELEASED;
    bool pressed = key == code;
    if (key == KEY_LEFT_SHIFT || key == KEY_RIGHT_SHIFT)
        shift = pressed;
    if (key == KEY_CONTROL)
        control = pressed;
    if (key == KEY_CAPS_LOCK && pressed)
        caps_lock = !caps_lock;
    if (!pressed || key >= sizeof plain)
        return 0;
    bool letter = plain[key] >= 'a' && plain[key] <= 'z';
    if (letter && control)
        return CONTROL(plain[key]);
    return (shift != (letter && caps_lock) ? shifted : plain)[key];
}

void keyboard_init(void)
{
    pic_enable(IRQ_KEYBOARD);
}

int keyboard_get(void)
{
    for (unsigned i = 0; i < BUFFER_SIZE; i++) {
        uint8_t status = inb(STATUS);
        if (!(status & HAS_BYTE))
            break;
        uint8_t code = inb(DATA);
        char typed = status & FROM_MOUSE ? 0 : translate(code);
        if (typed)
            return typed;
    }
    return -1;
}
