// Seeing every reference, for LRU, ARC, OPT and the recorder.
//
// Resident pages are kept invalid, except for a window: the pages of the last instruction that
// trapped. So a program traps whenever it moves to another page, and all that it does inside the
// window counts as one reference.
#pragma once

#include "process.h"
#include "vm/bits.h"

extern bool watching;

// The process has trapped on a page that has an identity. Moves the window to it, and tells the
// recorder and, if the page is resident, the policy.
void watch_reference(struct process *process, vaddr_t address, enum access access);

void watch_close_window(void);
