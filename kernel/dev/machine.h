// What the machine has, according to its device tree, and the few things that are asked of it.
#pragma once

#include "layout.h"

#include <stdbool.h>
#include <stddef.h>

#define MAX_VIRTIO 8

struct device {
    paddr_t address;
    uint32_t interrupt;
};

struct machine {
    paddr_t memory_start, memory_end;
    uint64_t timer_frequency;
    bool has_sstc;            // the supervisor can set the timer without asking the firmware
    const char *command_line; // points into the tree, so it lasts until memory is allocated
    struct device uart, plic, power, clock, virtio[MAX_VIRTIO];
    size_t virtio_count;
};

extern struct machine machine;

// Fills in `found` from a flattened device tree of at most `limit` bytes. False if it is damaged.
bool device_tree_parse(const void *tree, size_t limit, struct machine *found);

void machine_discover(paddr_t device_tree);

static inline volatile void *device_register(const struct device *device, size_t offset) {
    return physical_to_kernel(device->address + offset);
}

// Asks the firmware for a timer interrupt when the timer reaches `deadline`.
void sbi_set_timer(uint64_t deadline);

// The host's own clock. No decision may rest on it.
uint64_t host_nanoseconds(void);

// Makes QEMU exit with `status`.
_Noreturn void power_off(int status);
