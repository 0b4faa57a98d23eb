// The 16550 serial port. OpenSBI has already set its speed.
#pragma once

#include <stdbool.h>

void uart_init(void);
void uart_put(char c);
bool uart_get(char *c); // false if nothing has arrived
void uart_interrupt_on_input(bool enabled);
