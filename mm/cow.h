/* Copy on write: fork shares every page, and a page is copied when one sharer writes to it. */
#pragma once

#include "mm/fault.h"

/* A copy of a space that shares all of its pages, resident or swapped. NULL means no RAM. */
struct space *space_fork(struct space *parent, int pid);

/* Gives a private region its own copy of the resident page at `address`, unless it is the last
 * sharer. What is mapped there is then resident until the caller next sleeps. */
enum fault_result copy_on_write(struct region *region, vaddr_t address);
