// What happens when a frame is needed and every page is pinned.
#pragma once

#include "process.h"

// With no frame free: is any page not pinned?
bool shortage_has_victim(void);

// Waits, or kills a process, so that the caller can try again. The one killed may be the caller.
void shortage_resolve(struct process *process);
