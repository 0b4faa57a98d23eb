// The file system: one read-only folder, which is a tar archive on the disk named "fs". A file's
// sectors are adjacent, so any page of it is a single read.
#pragma once

#include "dev/disk.h"
#include "fs/tar.h"

struct file {
    char name[TAR_NAME_SIZE + 1];
    uint64_t sector, size;
};

extern struct file files[];
extern size_t file_count;

void fs_init(void);

// `path` without the slashes and dots that lead it to the one folder.
const char *fs_name_in(const char *path);
const struct file *fs_find(const char *path); // NULL if there is none

// Starts reading `size` bytes, rounded up to whole sectors, from a sector boundary in the file.
void fs_start_read(const struct file *file, uint64_t offset, void *to, size_t size,
                   struct disk_request *request);

// Reads any bytes that the file has. False if the disk reports an error.
bool fs_read(const struct file *file, uint64_t offset, void *to, size_t size);
