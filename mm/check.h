/* The invariant checker. It cross-checks frames, PTEs, the reverse map, pins and swap slots, and
 * changes nothing that the pager looks at. It is right between faults, and at any sleep. */
#pragma once

/* NULL if all is well, or else which invariant broke and where. GDB calls this one. */
const char *vm_find_broken_invariant(void);

/* Panics with that message. */
void vm_check(void);
