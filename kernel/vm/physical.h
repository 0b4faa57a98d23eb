// Physical memory. After the kernel come its tables, then an arena for whatever is sized by the
// number of frames, then pages: for frames, page tables, buffers and locked memory.
#pragma once

#include "layout.h"

#include <stddef.h>

void physical_init(void);

// Takes memory for good, during boot. It is not zeroed.
void *physical_reserve(size_t size);

// Empties the arena from which policy_alloc takes.
void physical_reset_arena(void);

void *physical_alloc(void); // one page, not zeroed; NULL if there is none
void physical_free(void *page);
size_t physical_free_count(void);

// Pages are numbered from the start of RAM.
size_t physical_page_count(void);
size_t physical_page_number(const void *page);

void physical_zero(void *page);
void physical_copy(void *to, const void *from);
