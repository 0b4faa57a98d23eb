// Where a page's bytes come from.
#pragma once

#include "dev/disk.h"
#include "vm/region.h"

enum fill_source { FILL_ZEROS, FILL_FILE, FILL_SWAP };

extern const char *const fill_source_names[];

struct fill {
    enum fill_source source;
    void *memory;
    size_t file_bytes; // the rest of a file's page is zeros
    bool executable;
    bool reading; // `request` has been started
    bool slow;    // the latency option applies
    struct disk_request request;
};

// Starts filling `*memory` with the page at `address`: from `slot` if it has one, otherwise as
// its region says. May exchange `*memory` for a page that has the bytes already.
void fill_start(struct fill *fill, const struct region *region, vaddr_t address, slot_t slot,
                void **memory);

// Waits for the bytes. False if the disk reported an error.
bool fill_finish(struct fill *fill);

// The same, but first lets other processes run for as long as the modelled disk takes.
bool fill_wait(struct fill *fill);

void fill_count_fault(const struct fill *fill, struct process *process);
