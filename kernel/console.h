// The console: what programs and the kernel print, and lines that the user types.
#pragma once

#include "common/text.h"

extern struct sink console;

// Moves to the start of a line, unless output is there already.
void console_start_line(void);

// Takes in what the UART has received.
void console_receive(void);

// Waits for a line, and copies up to `size` bytes of it. Returns how many, 0 at the end of the
// input, or -EINTR.
long console_read(char *to, size_t size);
