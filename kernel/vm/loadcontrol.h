// Load control, the cure for thrashing: while the working sets do not fit in memory, whole
// processes are swapped out and queue for a turn.
#pragma once

#include "process.h"

// On the way back to user mode: suspends the process if it should make room, until its next turn.
void loadcontrol_check(struct process *process);

// Resumes the process that has waited longest, if there is room for it.
void loadcontrol_admit(void);
