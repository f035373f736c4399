/* A program in memory: code and constants, then data, then BSS, each in pages of its own.
 * So every page is either a whole page of the file or all zeros, and can be loaded on demand. */
ENTRY(_start)
EXTERN(format_float) /* printf refers to it weakly, which alone would leave it in the archive */

PHDRS {
    text PT_LOAD FLAGS(5); /* read, execute */
    data PT_LOAD FLAGS(6); /* read, write */
}

SECTIONS {
    . = 0x08048000;
    PROVIDE(text_start = .);
    .text : { *(.text .text.*) } :text
    .rodata : {
        *(.rodata .rodata.*)
        . = ALIGN(4);
        libc_constructors = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*))) KEEP(*(.init_array))
        libc_destructors = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*))) KEEP(*(.fini_array))
        libc_destructors_end = .;
    } :text
    PROVIDE(etext = .);

    . = ALIGN(4096);
    .data : {
        *(.data .data.* .got .got.plt)
        . = ALIGN(4096);
    } :data
    PROVIDE(edata = .);

    .bss : { *(.bss .bss.* COMMON) } :data
    PROVIDE(end = .);

    /DISCARD/ : { *(.note .note.* .comment .eh_frame .eh_frame_hdr) }
}
