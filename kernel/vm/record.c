#include "vm/record.h"

#include "common/options.h"
#include "common/registry.h"
#include "log.h"

#define RECORDING_VERSION 1

static const struct process *last_process;
static page_t pages_seen;

void record_start(void) {
    if (!record_log)
        return;
    struct options used = options;
    used.tick = settings.tick;
    used.tau = settings.tau;
    print(record_log, "pagelab-recording %d\no policy=%s\n", RECORDING_VERSION, policy->name);
    for (const struct option_key *key = option_keys; key < option_keys + option_key_count; key++)
        if (key->of_policy && options_get(&used, key) != UNSET)
            print(record_log, "o %s=%lu\n", key->name, options_get(&used, key));
    if (options.latency > 0 || options.loadcontrol)
        print(record_log, "interleaved\n");
}

void record_end(void) {
    if (record_log)
        print(record_log, "end\n");
}

static void print_moment(const struct process *process) {
    print(record_log, "i %u %lu\n", process->pid, process->virtual_time);
}

void record_moment(const struct process *process) {
    if (!record_log)
        return;
    if (last_process && last_process != process)
        print_moment(last_process); // its clock has stopped here, and its pages age no further
    print_moment(process);
    last_process = process;
}

void record_reference(enum record_kind kind, page_t page, vaddr_t address) {
    if (!record_log)
        return;
    if (page > pages_seen) {
        print(record_log, "p %lu %lx\n", page, address);
        pages_seen = page;
    }
    print(record_log, "%c %lu\n", kind, page);
}

void record_tick(void) {
    record_moment(current);
    if (record_log)
        print(record_log, "t\n");
}

void record_free(page_t page) {
    if (record_log)
        print(record_log, "f %lu\n", page);
}

void record_exit(const struct process *process) {
    if (last_process == process)
        last_process = NULL;
}

void record_restart(void) {
    if (record_log)
        refuse("a run that uses `policy` or `refs` cannot be recorded");
}
