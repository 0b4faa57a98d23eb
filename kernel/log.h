// Text for the host, written to disks because the console is slow and belongs to the programs.
// Both disks are optional.
#pragma once

#include "common/text.h"

extern struct sink *report_log; // JSON Lines: messages, events and the report; NULL if absent
extern struct sink *record_log; // the recording; NULL if absent

void log_init(void);
void log_flush(void);

// Tells the user of a mistake in what they asked for, and powers off with STATUS_USAGE.
_Noreturn void refuse(const char *format, ...) PRINTF_LIKE(1);
