#include "report.h"

#include "common/events.h"
#include "common/options.h"
#include "common/registry.h"
#include "common/summary.h"
#include "console.h"
#include "dev/machine.h"
#include "log.h"
#include "timer.h"
#include "vm/frame.h"
#include "vm/physical.h"
#include "vm/record.h"

#include <string.h>

#define MAX_REPORTED 256

static struct process_stat reported[MAX_REPORTED];
static size_t reported_count, left_out;

void report_process(const struct process *process) {
    if (process->bystander)
        return;
    if (reported_count < MAX_REPORTED)
        process_describe(process, &reported[reported_count++]);
    else
        left_out++;
}

void report_gather(struct vmstat *stat) {
    *stat = (struct vmstat){
        .tick = settings.tick,
        .tau = settings.tau,
        .policy_uses_ticks = policy->tick != NULL,
        .frames = frame_count,
        .free_frames = free_frame_count,
        .slots = slot_count,
        .free_slots = free_slot_count,
        .retired_slots = retired_slot_count,
        .kernel_pages = physical_free_count(),
        .user_instructions = user_time,
        .idle_instructions = idle_time,
        .kernel_instructions = timer_kernel_instructions(),
        .counts = counts,
    };
    memcpy(stat->policy, policy->name, strnlen(policy->name, NAME_SIZE - 1));
}

#define MEMBER(from, name) print(log, ",\"" #name "\":%lu", (from).name)

static void log_process(struct sink *log, const struct process_stat *process) {
    print(log, "{\"name\":");
    print_json_string(log, process->name);
    MEMBER(*process, pid);
    MEMBER(*process, resident);
    MEMBER(*process, working_set);
    MEMBER(*process, faults);
    MEMBER(*process, virtual_time);
    print(log, "}");
}

static void log_report(struct sink *log, const struct vmstat *stat, int status) {
    print(log, "{\"event\":\"report\",");
    policy_print_settings(log);
    event_print_counts(log);
    MEMBER(counts, zero_fills);
    MEMBER(counts, file_reads);
    MEMBER(counts, swap_ins);
    MEMBER(counts, prepaged);
    MEMBER(counts, suspensions);
    MEMBER(counts, readaheads);
    MEMBER(counts, readahead_hits);
    MEMBER(counts, disk_reads);
    MEMBER(counts, disk_writes);
    MEMBER(*stat, free_frames);
    MEMBER(*stat, slots);
    MEMBER(*stat, free_slots);
    MEMBER(*stat, retired_slots);
    MEMBER(*stat, user_instructions);
    MEMBER(*stat, idle_instructions);
    print(log, ",\"exit_status\":%d,\"exact\":%s", status, json_bool(timer_exact));
    print(log, ",\"processes_left_out\":%lu,\"processes\":[", left_out);
    for (size_t i = 0; i < reported_count; i++) {
        print(log, i == 0 ? "" : ",");
        log_process(log, &reported[i]);
    }
    print(log, "],\"measured\":{\"kernel_instructions\":%lu}}\n", stat->kernel_instructions);
}

void report_and_power_off(int status) {
    FOR_EACH_PROCESS (process) {
        if (process_is_alive(process))
            report_process(process);
    }
    struct vmstat stat;
    report_gather(&stat);
    if (!options.quiet) {
        console_start_line();
        print(&console, "\n");
        summary_print(&console, &stat, reported, reported_count, false);
        if (left_out > 0)
            print(&console, "  and %lu more processes\n", left_out);
        print(&console, "exit status %d, exact: %s\n", status, json_bool(timer_exact));
    }
    if (report_log)
        log_report(report_log, &stat, status);
    record_end();
    log_flush();
    power_off(status);
}
