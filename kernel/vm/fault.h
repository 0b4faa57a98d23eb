// The page-fault handler.
#pragma once

#include "vm/bits.h"
#include "vm/region.h"

// Handles a page fault. On return the instruction can be tried again; a bad access does not return.
void vm_fault(struct process *process, vaddr_t address, enum access access);

// Makes the page at `address`, in a region that is not locked, resident and valid for `access`.
void vm_touch(struct process *process, const struct region *region, vaddr_t address,
              enum access access);

// The region that holds `address`, growing the stack if that is what it takes. NULL if none does.
struct region *vm_region_for(struct process *process, vaddr_t address);
