// Starting the pager, changing its policy, and giving it ticks.
#pragma once

#include "common/registry.h"
#include "words.h"

extern uint64_t next_tick; // in user time
extern enum workload workload;

void pager_init(void);

// Applies "key=value" words, empties memory and starts the policy afresh. For a trace, the words
// last only until the next start. Returns 0, or a negative error after telling the user why.
long pager_restart(const struct words *words, enum workload next);

// Makes the pager ready for a program, or says why it cannot be.
bool pager_can_run_programs(struct sink *errors);

void pager_tick(uint64_t time);
// Gives the policy every tick that user time has reached.
void pager_deliver_ticks(void);
