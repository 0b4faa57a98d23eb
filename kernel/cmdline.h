// The kernel's command line: key=value words, then optionally -- and a program with arguments.
#pragma once

#include "common/options.h"
#include "words.h"

// Sets `target` from the options and collects the program's words, if any, in `program`. Quotes
// and backslashes work as in a shell. On a mistake, writes a line to `errors` and returns false.
bool cmdline_parse(const char *line, struct options *target, struct words *program,
                   struct sink *errors);
