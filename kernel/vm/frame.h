// The frame table: which page is in each of the frames that the policy manages.
#pragma once

#include "process.h"
#include "vm/swap.h"

struct frame {
    void *memory;
    pte_t *pte; // R and M live here. A free frame's points to a zero.
    struct process *owner;
    vaddr_t address;
    page_t page;
    uint64_t load_order;
    slot_t slot;   // where swap has a copy, which is out of date if M is set
    uint8_t marks; // for workingset.c
    bool held;     // by an unfinished instruction
};

extern struct frame *frames;
extern frame_t free_frame_count;

void frame_init(void);

// The most frames that memory has room for.
uint64_t frame_limit(void);
// Replaces the table, whose frames must all be free, with one of `count` frames.
void frame_resize(frame_t count);

frame_t frame_lowest_free(void);

// Puts the page at `address` into a free frame, and tells the policy. The entry stays invalid.
void frame_assign(frame_t frame, struct process *owner, vaddr_t address, pte_t *pte);
// Tells the policy, frees the frame, and leaves `replacement` in the page's entry.
void frame_release(frame_t frame, pte_t replacement);

// The frame of a resident page that is not locked.
frame_t frame_of(pte_t pte);
// The frame of the page at `address`, or NO_FRAME if it is in none.
frame_t frame_at(const struct process *process, vaddr_t address);
// The identity of a page that has been touched and is not locked, wherever it is.
page_t page_of(pte_t pte);
