// countdown N: runs a loop of exactly two instructions N times.
#include "lib/user.h"

int main(int argc, char **argv) {
    uint64_t left = number_argument(1, 1, UINT32_MAX);
    __asm__ volatile("1: addi %0, %0, -1; bnez %0, 1b" : "+r"(left));
    return 0;
}
