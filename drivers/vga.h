/* The 80 by 25 text screen. Video memory is slow, so text collects in a copy until vga_refresh. */
#pragma once

void vga_put(char byte);
void vga_refresh(void);
