/* A jmp_buf holds the registers that a function must preserve, then esp and eip. */
    .text
    .globl setjmp, longjmp
    .type setjmp, @function
setjmp:
    mov 4(%esp), %edx
    mov %ebx, 0(%edx)
    mov %esi, 4(%edx)
    mov %edi, 8(%edx)
    mov %ebp, 12(%edx)
    pop %ecx
    mov %esp, 16(%edx)
    mov %ecx, 20(%edx)
    xor %eax, %eax
    jmp *%ecx
    .size setjmp, . - setjmp

    .type longjmp, @function
longjmp:
    mov 4(%esp), %edx
    mov 8(%esp), %eax
    test %eax, %eax             /* setjmp must not seem to return 0 again */
    jnz 1f
    inc %eax
1:  mov 0(%edx), %ebx
    mov 4(%edx), %esi
    mov 8(%edx), %edi
    mov 12(%edx), %ebp
    mov 16(%edx), %esp
    jmp *20(%edx)
    .size longjmp, . - longjmp

    .section .note.GNU-stack, "", @progbits
