// A program begins here, with argc at the stack pointer and argv above it.
    .cfi_sections .debug_frame
    .text
    .globl _start
_start:
    .cfi_startproc
    .cfi_undefined ra // where gdb's backtrace ends
    ld a0, (sp)
    addi a1, sp, 8
    call start
    .cfi_endproc
