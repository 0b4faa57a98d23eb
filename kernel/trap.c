#include "trap.h"

#include "common/options.h"
#include "dev/plic.h"
#include "sched.h"
#include "syscall/syscall.h"
#include "timer.h"
#include "vm/fault.h"
#include "vm/loadcontrol.h"
#include "vm/pager.h"

const char *trap_cause_name(uint64_t cause) {
    switch (cause) {
    case CAUSE_FETCH_MISALIGNED:
    case CAUSE_LOAD_MISALIGNED:
    case CAUSE_STORE_MISALIGNED: return "misaligned access";
    case CAUSE_FETCH_ACCESS:
    case CAUSE_LOAD_ACCESS:
    case CAUSE_STORE_ACCESS: return "access fault";
    case CAUSE_ILLEGAL_INSTRUCTION: return "illegal instruction";
    case CAUSE_BREAKPOINT: return "breakpoint";
    case CAUSE_FETCH_PAGE_FAULT: return "instruction page fault";
    case CAUSE_LOAD_PAGE_FAULT: return "load page fault";
    case CAUSE_STORE_PAGE_FAULT: return "store page fault";
    default: return "unexpected trap";
    }
}

static _Noreturn void kill_for(uint64_t cause) {
    int signal = SIGBUS;
    if (cause == CAUSE_ILLEGAL_INSTRUCTION)
        signal = SIGILL;
    else if (cause == CAUSE_BREAKPOINT)
        signal = SIGTRAP;
    process_die(signal, "%s at pc 0x%lx", trap_cause_name(cause), current->trapframe->pc);
}

// Does whatever has fallen due, then arms the timer for the next thing that will.
static void prepare_to_resume(struct process *process) {
    if (options.loadcontrol)
        loadcontrol_check(process);
    if (process->instructions >= process->turn_ends) {
        instruction_end(process);
        sched_switch();
    }
    if (process->killed_by)
        process_exit(process->killed_by);

    uint64_t allowed = process->turn_ends - process->instructions;
    if (user_time >= next_tick)
        pager_deliver_ticks();
    if (!process->bystander) {
        if (process->virtual_time >= process->working_set.sample_at)
            working_set_sample(process);
        allowed = MIN(allowed, process->working_set.sample_at - process->virtual_time);
        allowed = MIN(allowed, next_tick - user_time);
    }
    tlb_flush_if_stale();
    timer_arm(process->trapframe, allowed);
}

// Called from trap_entry.S, which resumes the program when this returns.
void trap_from_user(void) {
    struct process *process = current;
    if (!process)
        timer_probe_trapped();
    if (timer_charge(process))
        instruction_end(process);

    uint64_t cause = csr_read(scause);
    vaddr_t address = csr_read(stval);
    if (cause == CAUSE_LOAD_PAGE_FAULT) {
        vm_fault(process, address, ACCESS_READ);
    } else if (cause == CAUSE_STORE_PAGE_FAULT) {
        vm_fault(process, address, ACCESS_WRITE);
        instruction_finish_atomic(process, address);
    } else if (cause == CAUSE_FETCH_PAGE_FAULT) {
        vm_fault(process, address, ACCESS_EXECUTE);
    } else if (cause == CAUSE_SYSTEM_CALL) {
        syscall(process->trapframe);
    } else if (cause == CAUSE_TIMER) {
        plic_poll();
    } else {
        kill_for(cause);
    }
    prepare_to_resume(process);
}

void trap_enter_user(void) {
    prepare_to_resume(current);
    trap_return_to(current->trapframe);
}

// Called from trap_entry.S. The kernel takes no interrupts and no faults, so this is a bug.
_Noreturn void trap_from_kernel(void) {
    panic("%s in the kernel, at pc 0x%lx, address 0x%lx", trap_cause_name(csr_read(scause)),
          csr_read(sepc), csr_read(stval));
}
