// The kernel's way into a process's memory. It goes through the physical page, after paging it in
// and setting R and M as the hardware would. A bad address is an error, never a fault.
#pragma once

#include "vm/bits.h"
#include "vm/region.h"
#include "words.h"

// Where the kernel can reach the byte at `address`, and the rest of its page, until it next pages
// or sleeps. NULL if the current process may not use the address in that way.
void *user_memory(vaddr_t address, enum access access);
// The same without the check, for an address in `region`.
void *user_memory_in(const struct region *region, vaddr_t address, enum access access);

// How many of `size` bytes from `address` lie in the same page.
static inline size_t bytes_in_page(vaddr_t address, size_t size) {
    return MIN(size, PAGE_SIZE - address % PAGE_SIZE);
}

// These return a negative error, or else 0; copy_string_from_user returns the length.
long copy_to_user(vaddr_t to, const void *from, size_t size);
long copy_from_user(void *to, vaddr_t from, size_t size);
long copy_string_from_user(char *to, vaddr_t from, size_t capacity);
long copy_words_from_user(struct words *to, vaddr_t pointers); // an array that ends with NULL
