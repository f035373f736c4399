/* Where every program begins. The kernel has left argc at esp, followed by argv and envp. */
    .cfi_sections .debug_frame
    .text
    .globl _start
    .type _start, @function
_start:
    .cfi_startproc
    .cfi_undefined eip          /* no caller: GDB's backtrace ends here, */
    xor %ebp, %ebp              /* and so does a walk along the frame pointers */
    mov %esp, %eax
    and $-16, %esp              /* the ABI wants esp to be a multiple of 16 at a call */
    sub $12, %esp
    push %eax
    call libc_start
    ud2
    .cfi_endproc
    .size _start, . - _start

    .section .note.GNU-stack, "", @progbits
