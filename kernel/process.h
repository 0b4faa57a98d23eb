// Processes: their birth, their death, and all that the kernel keeps for each.
#pragma once

#include "abi.h"
#include "common/platform.h"
#include "linux.h"
#include "trap.h"
#include "vm/instruction.h"
#include "vm/pagetable.h"
#include "vm/workingset.h"
#include "words.h"

#define STACK_ALIGNMENT 16
#define MAX_OPEN_FILES  32
#define SAVED_REGISTERS 12

enum process_state {
    PROCESS_UNUSED,
    PROCESS_RUNNABLE,
    PROCESS_SLEEPING,  // until wake_at
    PROCESS_WAITING,   // for a child
    PROCESS_READING,   // from the console
    PROCESS_SUSPENDED, // by load control
    PROCESS_ZOMBIE,    // ended, and its parent has not asked how
};

// What switch.S keeps of a process that is not running.
struct context {
    uint64_t ra, sp, saved[SAVED_REGISTERS];
    uint64_t floats[REG_COUNT], fcsr;
};

void context_switch(struct context *from, const struct context *to);

struct open_file {
    enum { OPEN_UNUSED, OPEN_CONSOLE, OPEN_DIRECTORY, OPEN_FILE } kind;
    const struct file *file;
    uint64_t offset;
};

struct process {
    enum process_state state;
    unsigned pid;
    char name[NAME_SIZE];
    struct process *parent; // NULL once the parent has ended
    bool bystander;         // see PF_BYSTANDER
    bool background;        // Ctrl-C does not reach it
    bool interrupted;       // Ctrl-C has reached this bystander, which survives it
    int killed_by;          // a signal: it exits before its next instruction
    int wait_status;

    struct trapframe *trapframe;
    uint64_t instructions; // all that it has run
    uint64_t virtual_time; // the same, except that a bystander's counts references played
    uint64_t turn_ends;    // in `instructions`
    uint64_t wake_at;      // in machine time
    uint64_t register_checksum;

    pte_t *pagetable;
    struct region *regions; // in order of address
    vaddr_t heap_start, heap_end, stack_bottom;
    uint64_t resident, peak_resident, faults, disk_faults;
    struct instruction instruction;
    struct working_set working_set;
    uint64_t resumed_at, place_in_queue; // for load control

    void *scratch;      // a page in transit, which must be freed if the process is killed
    struct words words; // its arguments as it starts, then a system call's
    struct open_file files[MAX_OPEN_FILES];
    struct context context;
};

extern struct process processes[MAX_PROCESSES];
extern struct process *current;

#define FOR_EACH_PROCESS(each)                                                                     \
    for (struct process *each = processes; each < processes + MAX_PROCESSES; each++)

static inline bool process_is_alive(const struct process *process) {
    return process->state != PROCESS_UNUSED && process->state != PROCESS_ZOMBIE;
}

void process_init(void);

// Prepares a process with an empty address space, which will begin in `start` once process_launch
// has been called. Returns NULL if there is no slot or no memory.
struct process *process_create(const char *name, void (*start)(void));
void process_launch(struct process *process);
// Gives back a process's memory.
void process_release(struct process *process);

// Ends the current process. When the first process ends, the machine powers off.
_Noreturn void process_exit(int wait_status);
// Ends the current process as `signal` would, and tells the user why.
_Noreturn void process_die(int signal, const char *format, ...) PRINTF_LIKE(2);
// Makes another process end as soon as it next runs.
void process_kill(struct process *process, int signal);
// Ctrl-C.
void process_interrupt_foreground(void);

// Waits for a child to end: any, if `pid` is not positive. Returns its pid, 0 if none has ended and
// `block` is false, or a negative error.
long process_wait(int pid, bool block, int *wait_status);

void process_describe(const struct process *process, struct process_stat *stat);
