// R and M, as bits of a page-table entry. bits.c also has the page_ functions of policy.h.
//
// With ad=software the kernel keeps them by faults alone: a page is valid only while A is set, and
// writable only while D is set, so the hardware never has a bit to update.
#pragma once

#include "linux.h"
#include "vm/pagetable.h"

enum access { ACCESS_READ = PROT_READ, ACCESS_WRITE = PROT_WRITE, ACCESS_EXECUTE = PROT_EXEC };

// The kernel must hear of writes to a page that has so far only been read.
extern bool writes_must_trap;

static inline pte_t pte_permissions(int protection) {
    return PTE_U | (pte_t)protection << 1; // R, W and X are in the same order as the PROT_ bits
}

// Sets R, and M for a write, and makes a resident page valid for `access`.
static inline void pte_allow(pte_t *pte, int protection, enum access access) {
    if (access != ACCESS_WRITE && writes_must_trap)
        protection &= ~PROT_WRITE;
    *pte |= PTE_V | PTE_A | (access == ACCESS_WRITE ? PTE_D : 0) | pte_permissions(protection);
}

// Makes the next use of a resident page trap. R and M stay as they are.
static inline void pte_forbid(pte_t *pte) {
    *pte &= ~(PTE_V | PTE_R | PTE_W | PTE_X);
    tlb_stale = true;
}

// Clears A, so that it tells of the next use.
void pte_clear_accessed(pte_t *pte);
