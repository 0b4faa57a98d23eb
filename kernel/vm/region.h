// Regions: the ranges of addresses that a process may use, and what each page starts out holding.
#pragma once

#include "process.h"

struct region {
    vaddr_t start, end; // whole pages
    int protection;     // PROT_ bits
    bool locked;        // its pages are in memory, outside the policy's frames

    // A page starts as the file's bytes, up to file_end, and zeros after that.
    const struct file *file; // NULL for all zeros
    uint64_t file_offset;    // of `start`
    uint64_t file_end;

    struct region *next;
};

static inline struct region *region_find(const struct process *process, vaddr_t address) {
    struct region *region = process->regions;
    while (region && region->end <= address)
        region = region->next;
    return region && region->start <= address ? region : NULL;
}

// Those that return bool return false, having changed nothing, if the kernel is out of memory.

// Adds a copy of `wanted`, replacing whatever was in its range.
bool region_map(struct process *process, const struct region *wanted);
bool region_map_zeros(struct process *process, vaddr_t start, vaddr_t end);
bool region_unmap(struct process *process, vaddr_t start, vaddr_t end);
// Splits regions so that each lies wholly inside the range or wholly outside.
bool region_isolate(struct process *process, vaddr_t start, vaddr_t end);
// Joins neighbours that are alike, so that a heap or a stack stays one region as it grows.
void region_merge(struct process *process);

bool region_covers(const struct process *process, vaddr_t start, vaddr_t end); // with no gap
bool region_overlaps(const struct process *process, vaddr_t start, vaddr_t end);
vaddr_t region_find_gap(const struct process *process, uint64_t size); // the highest; 0 if none

#define FOR_EACH_REGION(each, owner, from, to)                                                     \
    for (struct region *each = (owner)->regions; each && each->start < (to); each = each->next)    \
        if (each->end > (from))

#define FOR_EACH_PAGE(address, region)                                                             \
    for (vaddr_t address = (region)->start; address < (region)->end; address += PAGE_SIZE)
