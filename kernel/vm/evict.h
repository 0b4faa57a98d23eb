// How pages leave memory.
#pragma once

#include "vm/frame.h"

// Returns the lowest free frame, after evicting the policy's victim if there was none. Other
// processes may run meanwhile. If no frame can ever be had, the process is killed.
frame_t evict_until_free(struct process *process, page_t wanted);

// Evicts every unpinned page of `owner`, or of every process if that is NULL.
void evict_all(const struct process *owner, const char *why);

// Throws a page away for good, wherever it is, and leaves its entry 0.
void page_discard(pte_t *pte, bool locked);
