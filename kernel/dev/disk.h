// Virtio block devices. A request runs from disk_start until disk_wait has returned, and nobody
// looks at it in between, so no decision can depend on how fast the disk is.
#pragma once

#include "common/options.h"

#define SECTOR_SIZE 512UL

enum disk_operation { DISK_READ = 0, DISK_WRITE = 1, DISK_GET_SERIAL = 8 };

struct descriptor {
    uint64_t address;
    uint32_t length;
    uint16_t flags, next;
};

struct disk_request {
    struct {
        uint32_t operation, reserved;
        uint64_t sector;
    } header;
    struct disk *disk;
    uint16_t buffers;
    volatile uint8_t status;
    bool done;
    _Alignas(sizeof(struct descriptor)) struct descriptor chain[1 + MAX_BATCH + 1];
};

void disk_init(void);

// Finds a disk by the serial number that QEMU was told to give it. NULL if there is none.
struct disk *disk_find(const char *serial);
uint64_t disk_size(const struct disk *disk); // in bytes

// One request covers adjacent sectors, and up to MAX_BATCH buffers anywhere in memory.
void disk_prepare(struct disk_request *request, struct disk *disk, enum disk_operation operation,
                  uint64_t sector);
void disk_add_buffer(struct disk_request *request, void *buffer, size_t size);
void disk_start(struct disk_request *request);
bool disk_wait(struct disk_request *request); // false if the disk reports an error

// All four steps, for one buffer.
bool disk_transfer(struct disk *disk, enum disk_operation operation, uint64_t sector, void *buffer,
                   size_t size);
