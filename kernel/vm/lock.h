// Locked memory: pages that stay resident, outside the policy's frames and its counts.
#pragma once

#include "vm/region.h"

// Both act on whatever is mapped in the range, and return 0 or a negative error.
long lock_range(struct process *process, vaddr_t start, vaddr_t end);
long unlock_range(struct process *process, vaddr_t start, vaddr_t end);

// The entry for a locked page. A and D are set, since nobody will look at them.
pte_t lock_entry(const void *memory, int protection);
