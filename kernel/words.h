// A list of strings that fills at most one page: a program's arguments, or options.
#pragma once

#include "layout.h"

#include <string.h>

struct words {
    uint32_t count, size;
    char text[PAGE_SIZE - 2 * sizeof(uint32_t)]; // each word ends with a zero byte
};

#define FOR_EACH_WORD(word, words)                                                                 \
    for (const char *word = (words)->text; word < (words)->text + (words)->size;                   \
         word += strlen(word) + 1)
