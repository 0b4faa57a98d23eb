// The life of a page fault, in the textbook's order:
//
//   1. Is the address the process's to use?   If not, kill it.
//   2. Is the page in memory already?         Then only its bits need setting.
//   3. Find a frame: a free one, or a victim's, written out first if it is dirty.
//   4. Start filling it: from swap, from the program's file, or with zeros.
//   5. Enter the page in the frame table, and tell the policy.
//   6. Wait for the disk.
//   7. Make the entry valid. The instruction runs again, and this time gets through.
#include "vm/fault.h"

#include "common/events.h"
#include "vm/audit.h"
#include "vm/evict.h"
#include "vm/fill.h"
#include "vm/watch.h"

static uint32_t pages_named; // each page gets the next number when it is first touched

// The address is in no region. If it lies between STACK_FLOOR and the bottom of the stack, extends
// the stack with zeros down to its page, and returns the region. Otherwise returns NULL.
// Lab: fault
static struct region *grow_stack(struct process *process, vaddr_t address) {
    vaddr_t bottom = page_round_down(address);
    if (bottom < STACK_FLOOR || bottom >= process->stack_bottom ||
        !region_map_zeros(process, bottom, process->stack_bottom))
        return NULL;
    process->stack_bottom = bottom;
    return region_find(process, address);
}

struct region *vm_region_for(struct process *process, vaddr_t address) {
    struct region *region = region_find(process, address);
    return region ? region : grow_stack(process, address);
}

static const char *why_forbidden(const struct process *process, vaddr_t address,
                                 enum access access) {
    if (region_find(process, address)) {
        if (access == ACCESS_EXECUTE)
            return "the page is not executable";
        return access == ACCESS_WRITE ? "the page is not writable" : "the page is not readable";
    }
    if (address < USER_BASE)
        return "a null pointer";
    if (address >= KERNEL_BASE)
        return "the address is the kernel's";
    if (address >= MMAP_TOP && address < process->stack_bottom)
        return "stack overflow";
    return "nothing is mapped there";
}

// Kills the process with SIGSEGV, saying what it touched and why it may not.
static _Noreturn void bad_access(struct process *process, vaddr_t address, enum access access) {
    const char *verb = access == ACCESS_WRITE ? "write to" : "read of";
    process_die(SIGSEGV, "%s 0x%lx at pc 0x%lx: %s", access == ACCESS_EXECUTE ? "jump to" : verb,
                address, process->trapframe->pc, why_forbidden(process, address, access));
}

// Steps 3 to 6.
static void bring_in(struct process *process, const struct region *region, vaddr_t address,
                     pte_t *pte, enum access access) {
    instruction_before_load(process);
    working_set_note_fault(process, *pte);
    frame_t frame = evict_until_free(process, pte_page(*pte));

    struct fill fill;
    fill_start(&fill, region, address, pte_slot(*pte), &frames[frame].memory);

    frame_assign(frame, process, address, pte);
    instruction_loaded(process, frame);
    fill_count_fault(&fill, process);
    event_fault(frame, access == ACCESS_WRITE, fill_source_names[fill.source]);

    if (!fill_wait(&fill))
        process_die(SIGBUS, "the disk could not read its page at 0x%lx", address);
}

// Steps 2 to 7.
void vm_touch(struct process *process, const struct region *region, vaddr_t address,
              enum access access) {
    pte_t *pte = pagetable_find(process->pagetable, address);
    if (*pte == 0) {
        pages_named = pages_named == UINT32_MAX ? 1 : pages_named + 1;
        *pte = pte_absent(pages_named, NO_SLOT);
    }
    if (watching)
        watch_reference(process, address, access);

    if (*pte & PTE_RESIDENT)
        tlb_stale = true; // the TLB may hold the very entry that refused
    else
        bring_in(process, region, page_round_down(address), pte, access);

    pte_allow(pte, region->protection, access);
    if (options.check)
        audit();
}

// Step 1. If the address is in no region, or its region does not allow `access`, calls bad_access.
// Otherwise has vm_touch supply the page.
// Lab: fault
void vm_fault(struct process *process, vaddr_t address, enum access access) {
    const struct region *region = vm_region_for(process, address);
    if (!region || !(region->protection & access))
        bad_access(process, address, access);
    vm_touch(process, region, address, access);
}
