// Random numbers that repeat from run to run. choose.c also has policy.h's ways to choose.
#pragma once

#include <stdint.h>

// Advances `state` and returns the next number of SplitMix64.
uint64_t random_next(uint64_t *state);

// Starts the numbers that frame_lowest_at_random draws.
void choose_seed(uint64_t seed);
