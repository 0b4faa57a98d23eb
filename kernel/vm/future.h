// The future, for OPT: when the page of the present reference will next be used.
#pragma once

#include "policy/policy.h"

// Looks for the file that `pagelab run` makes from a recording.
void future_init(void);
bool future_is_known(void);

// Moves on to a program's next reference, which must be to `page`.
void future_advance(page_t page);

// For the reference player, which knows its own future.
void future_set(uint32_t when);
