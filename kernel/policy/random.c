// Random: the baseline that knows nothing. It has no worst case, so it beats LRU on a loop.
#include "policy.h"

static uint64_t same_rank(frame_t frame) { return 0; }

static frame_t choose_victim(page_t wanted) {
    explain("it was drawn at random");
    return frame_lowest_at_random(same_rank);
}

POLICY(.name = "random", .summary = "any page, drawn from the seed", .choose_victim = choose_victim);
