// What the simulator writes: JSON Lines on standard output, messages on standard error, and plans.
#pragma once

#include "trace.h"

extern struct sink standard_output;

// Tells the user of a mistake, and exits with STATUS_USAGE.
_Noreturn void refuse(const char *format, ...) PRINTF_LIKE(1);

// The options and policies that exist, so that tools/pagelab needs no list of its own.
void output_catalogue(void);
void output_trace(const struct trace *trace, bool with_names);
void output_report(void);

// Writes the file that `refs --plan` plays, or that opt follows.
void output_plan(const struct trace *trace, const char *path);
