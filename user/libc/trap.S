/* long libc_trap(long number, const long arguments[6]): enters the kernel. See lib/abi.h. */
    .cfi_sections .debug_frame

.macro save register
    push %\register
    .cfi_adjust_cfa_offset 4
    .cfi_rel_offset \register, 0
.endm

.macro restore register
    pop %\register
    .cfi_adjust_cfa_offset -4
    .cfi_restore \register
.endm

    .text
    .globl libc_trap
    .type libc_trap, @function
libc_trap:
    .cfi_startproc
    save ebp
    save edi
    save esi
    save ebx
    mov 20(%esp), %eax
    mov 24(%esp), %ebp
    mov 0(%ebp), %ebx
    mov 4(%ebp), %ecx
    mov 8(%ebp), %edx
    mov 12(%ebp), %esi
    mov 16(%ebp), %edi
    mov 20(%ebp), %ebp
    int $0x80
    restore ebx
    restore esi
    restore edi
    restore ebp
    ret
    .cfi_endproc
    .size libc_trap, . - libc_trap

    .section .note.GNU-stack, "", @progbits
