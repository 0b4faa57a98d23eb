// Entering the kernel from a program, and going back.
#pragma once

// Offsets in struct trapframe, for trap_entry.S.
#define TRAPFRAME_PC         256
#define TRAPFRAME_DELAY      264
#define TRAPFRAME_RESUMED_AT 272
#define TRAPFRAME_TRAPPED_AT 280

#ifndef __ASSEMBLER__

#include "riscv.h"

// A program's registers while the kernel runs. It lies at the top of the process's kernel stack.
struct trapframe {
    uint64_t registers[REG_COUNT];
    uint64_t pc;
    uint64_t delay;                  // how long it may run, in timer counts; 0 arms nothing
    uint64_t resumed_at, trapped_at; // the timer when it last started and stopped
};

struct process;

// Goes to user mode, where the process's trapframe says.
_Noreturn void trap_resume(struct process *process);
// In trap_entry.S. The first takes its trapframe from the stack pointer.
void trap_return(void);
_Noreturn void trap_return_to(struct trapframe *frame);

#endif
