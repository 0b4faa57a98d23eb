// Read-ahead. Pages evicted together have adjacent slots, and are often wanted together again. They
// are read into buffers, not frames, so every fault and victim stays as it would be without.
#pragma once

#include "vm/pagetable.h"

void readahead_init(void);

// Starts reading the slots from `first` on, in place of those read before.
void readahead_start(slot_t first);

// If `slot` has been read ahead, exchanges its buffer for `*memory` and returns true.
bool readahead_take(slot_t slot, void **memory);

// The slot's contents are about to change.
void readahead_forget(slot_t slot);
