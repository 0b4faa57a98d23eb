// Time, counted in instructions. Under QEMU's -icount the timer advances by the same amount for
// each instruction, so the kernel can tell exactly how many a program ran, and can stop it after
// exactly as many as it likes. That is why equal runs give equal reports.
#pragma once

#include "process.h"

extern bool timer_exact;   // false if this machine cannot stop a program at a chosen instruction
extern uint64_t user_time; // instructions run by programs, bystanders apart
extern uint64_t idle_time; // instructions' worth of time with every process asleep

static inline uint64_t machine_time(void) {
    return user_time + idle_time;
}

// Measures the trap paths by running two tiny programs. Needs physical memory and no process.
void timer_init(void);
// Ends one of those programs.
_Noreturn void timer_probe_trapped(void);

// Arranges a timer interrupt after the program has run `instructions` more.
void timer_arm(struct trapframe *frame, uint64_t instructions);

// After a trap: adds what the process has run to its time. False if it is still at the
// instruction where it last trapped.
bool timer_charge(struct process *process);
void timer_add(struct process *process, uint64_t instructions);

// Stops the hart until a device wants attention.
void timer_wait_for_device(void);

// All that the kernel has run since timer_init, waits left out.
uint64_t timer_kernel_instructions(void);
