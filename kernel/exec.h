// Starting a program. Nothing is loaded: its segments become regions, and faults do the rest.
#pragma once

#include "common/text.h"
#include "words.h"

// Starts the program that the first word names, as a child of the current process. Returns its
// pid or a negative error; for -ENOEXEC it also writes the reason to `errors`.
long exec_spawn(const struct words *arguments, bool background, struct sink *errors);
