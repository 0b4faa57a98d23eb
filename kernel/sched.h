// Round-robin scheduling. There is one hart and the kernel is never preempted, so another process
// can run only inside one of these calls. That is why the kernel has no locks.
#pragma once

#include "process.h"

// Runs the next runnable process, which may be the current one.
void sched_switch(void);

// Waits in `state` until something makes the process runnable. False if that was a kill or Ctrl-C.
bool sched_block(enum process_state state);

// Waits for `duration` of machine time.
void sched_sleep(uint64_t duration);
