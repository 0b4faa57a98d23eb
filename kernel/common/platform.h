// The code in this folder runs in the kernel and in the simulator. Each of the two supplies the
// page_ functions of policy.h, policy_alloc, reference_next_use, and these.
#pragma once

#include "common/text.h"
#include "policy/policy.h"

#define STATUS_USAGE 2   // a bad option or bad input
#define STATUS_PANIC 125 // a bug in the kernel or in a policy

// Reports a bug and stops.
_Noreturn void panic(const char *format, ...) PRINTF_LIKE(1);

// Tells the user something, on a line of its own.
void notice(const char *format, ...) PRINTF_LIKE(1);

unsigned page_owner_id(frame_t frame);
uint64_t page_address(frame_t frame);
void page_print_name(struct sink *sink, frame_t frame); // as a person would call the page
