# Turns the output of `nm -n` into the kernel's table of functions, in assembly.
BEGIN { count = 0 }

# The optimiser adds a suffix such as .part.0 to some names.
$2 ~ /^[Tt]$/ && $3 !~ /^\./ { sub(/\..*/, "", $3); address[count] = $1; name[count++] = $3 }

END {
    print ".section .symbols, \"a\""
    print ".balign 4"
    print ".globl kernel_symbol_count, kernel_symbols"
    print "kernel_symbol_count: .long " count
    print "kernel_symbols:"
    for (i = 0; i < count; i++)
        print ".long 0x" address[i] ", .Lname" i
    for (i = 0; i < count; i++)
        print ".Lname" i ": .asciz \"" name[i] "\""
}
