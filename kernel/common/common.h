// The code in this folder runs both in the kernel and in the simulator, so the two cannot disagree about an option, a
// tie or the words for an event.
#pragma once

#include "abi.h"
#include "common/text.h"
#include "policy/policy.h"

// ---- What the kernel and the simulator each supply, besides the page_ functions of policy.h.
#define STATUS_USAGE 2   // a bad option or bad input
#define STATUS_PANIC 125 // a bug in the kernel or in a policy

// Reports a bug and stops.
_Noreturn void panic(const char *format, ...) PRINTF_LIKE(1);
// Tells the user something, on a line of its own.
void notice(const char *format, ...) PRINTF_LIKE(1);
unsigned page_owner_id(frame_t frame);
uint64_t page_address(frame_t frame);
void page_print_name(struct sink *sink, frame_t frame); // as a person would call the page

// ---- options.c. The boot options. The simulator takes the same words through the same code.
#define UNSET UINT64_MAX // the default depends on the policy or on what is being run

enum { AD_HARDWARE, AD_SOFTWARE };
enum { CONSOLE_TERMINAL, CONSOLE_PIPE };
enum { LOG_REPORT, LOG_EVENTS, LOG_STEPS };

#define MAX_BATCH 32 // pages in one disk request

// option_keys, in options.c, says what each one means.
struct options {
    const struct policy *policy;
    uint64_t frames, tick, tau, seed, loadref, bits, pending, chances, writes;
    uint64_t ad, quantum, latency, loadcontrol, prepage, batch, readahead;
    uint64_t verbose, check, quiet, console, log;
};

struct option_key {
    const char *name;
    size_t offset;  // in struct options
    bool of_policy; // it can be changed at the prompt, and a recording keeps it
    uint64_t initial, min, max;
    const char *help;
    const char *const *choices; // names for the values 0 to max, or NULL for a number
};

extern const struct option_key option_keys[];
extern const size_t option_key_count;
extern struct options options;

void options_reset(struct options *target);
uint64_t *option_field(struct options *target, const struct option_key *key);
// Applies one "key=value" word. On a mistake, writes a line to `errors` and returns false.
bool options_set(struct options *target, const char *word, bool policy_only, struct sink *errors);
// Checks that the options make sense together, and reports as options_set does.
bool options_check(const struct options *source, struct sink *errors);

// ---- registry.c. The policies that were linked in, and the one that is running.

// What is being paged. It decides the unit of time, and so the defaults of tick and tau.
enum workload { WORKLOAD_PROGRAM, WORKLOAD_TRACE, WORKLOAD_TRACE_WITH_TICKS };

extern const struct policy *policies[]; // in order of name
extern size_t policy_count;
extern const struct policy *policy;

// Finds a policy by name, ignoring letter case and taking _ for -. NULL if there is none.
const struct policy *policy_find(const char *name);
// Starts the policy that `options` names, with every frame free.
void policy_start(enum workload workload);
// Asks the policy for a victim, and stops the machine if the answer is not a possible one.
frame_t policy_choose_victim(page_t wanted);
// Writes the policy's name and settings as JSON members.
void policy_print_settings(struct sink *sink);

// ---- choose.c. Random numbers that repeat from run to run.

// Advances `state` and returns the next number of SplitMix64.
uint64_t random_next(uint64_t *state);
// Starts the numbers that random_choice draws.
void choose_seed(uint64_t seed);

// ---- show.c. The state that the running policy has named. It is a table of pointers, not a function that prints, so
// that gdb can read it without running any of the kernel's code.
enum shown_kind { AS_HAND, AS_NUMBER, AS_COLUMN, AS_BITS, AS_CLASSES, AS_LIST, AS_HISTORY };

struct shown {
    enum shown_kind kind;
    const char *name;
    const void *data;
    unsigned bits; // a number's fraction bits, or the width of a row
};

extern struct shown shown[];
extern size_t shown_count;

// Writes every frame's page, R and M, and all that the policy shows, as JSON members.
void show_print_state(struct sink *sink);
// Writes why the last victim was chosen.
void show_print_reason(struct sink *sink);

// ---- events.c. Counting what the pager does, and telling it: as JSON Lines in the event log, and in words with
// verbose=1. docs/formats.md describes the log.
extern struct counts counts;
extern struct sink *event_log; // NULL unless events are wanted

void event_start(void);
// Each is called while the page is in `frame`.
void event_fault(frame_t frame, bool write, const char *source);
void event_prepage(frame_t frame);
void event_evict(frame_t frame);
void event_writeback(frame_t frame);
void event_tick(uint64_t time);
// With log=steps, logs the state of memory after a reference to `frame`, or after a tick if that is NO_FRAME.
void event_step(frame_t frame, bool write);
// Writes the counts that the kernel and the simulator both keep, as further JSON members.
void event_print_counts(struct sink *sink);

// ---- summary.c. The paging report in words, for the kernel's last lines and for vmstat.
void summary_print(struct sink *sink, const struct vmstat *stat, const struct process_stat *processes,
                   size_t process_count, bool with_states);
