/* Each scenario makes one access that must get the program killed. */
#include "expect.h"

static void store(unsigned address)
{
    *(volatile char *)address = 1;
}

static void null_pointer(void)
{
    store(0);
}

static void write_to_code(void)
{
    store(0x08048000);
}

static void read_kernel(void)
{
    (void)*(volatile char *)0xC0100000;
}

static void read_kernel_stack(void)
{
    (void)*(volatile char *)0xF8007000;
}

static void wild_jump(void)
{
    ((void (*)(void))0x40000000)();
}

static void below_stack_pointer(void)
{
    __asm__ volatile("sub $0x20000, %%esp; and $-4096, %%esp; movb $1, -33(%%esp)" : : : "memory");
}

static void stack_overflow(void)
{
    __asm__ volatile("1: push %%eax; sub $4092, %%esp; jmp 1b" : : : "memory");
}

int main(int argc, char **argv)
{
    static const struct test_case cases[] = {
        {"null_pointer", null_pointer},     {"write_to_code", write_to_code},
        {"read_kernel", read_kernel},       {"read_kernel_stack", read_kernel_stack},
        {"wild_jump", wild_jump},           {"below_stack_pointer", below_stack_pointer},
        {"stack_overflow", stack_overflow},
    };
    return run_case(cases, COUNT(cases), argc, argv);
}
