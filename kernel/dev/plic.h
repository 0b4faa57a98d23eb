// The interrupt controller. A device never interrupts a program, for then its timing could change
// a run. Its interrupt stays pending until the kernel waits for one, or looks.
#pragma once

#include "dev/machine.h"

void plic_init(uint64_t hart);
void plic_attach(uint32_t interrupt, void (*handler)(void *device), void *device);

// Handles an interrupt, if one is pending.
void plic_poll(void);
// Sleeps until an interrupt is pending, and handles it.
void plic_wait(void);
