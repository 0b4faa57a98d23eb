// The paging report: in words on the console, and as JSON on the log disk.
#pragma once

#include "process.h"

// Keeps a line of the report for a process that is about to end.
void report_process(const struct process *process);

void report_gather(struct vmstat *stat);

_Noreturn void report_and_power_off(int status);
