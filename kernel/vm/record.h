// The recorder. It writes down all that the simulator needs to page a program exactly as the
// kernel would; docs/formats.md has the format. Without a record disk, these do nothing.
#pragma once

#include "process.h"

enum record_kind { RECORD_FETCH = 'x', RECORD_READ = 'r', RECORD_WRITE = 'w', RECORD_MODIFY = 'm' };

void record_start(void);
void record_end(void);

// What follows is done by `process`, at its present virtual time.
void record_moment(const struct process *process);
void record_reference(enum record_kind kind, page_t page, vaddr_t address);
void record_tick(void);
void record_free(page_t page);
void record_exit(const struct process *process);

// The policy has been restarted, which a recording cannot express.
void record_restart(void);
