# Builds one program of PROGS in OUT's configuration. $SOURCE and $PROGRAM come from the
# environment and only the shell sees them, quoted, so they can be any paths.

include tools/make/flags.mk

.PHONY: program
program:
	@$(GUEST_CC) $(filter-out -Werror,$(PROGRAM_FLAGS)) -MMD -MT program -MF "$$PROGRAM.d" \
	    -c "$$SOURCE" -o "$$PROGRAM.o"
	@$(GUEST_LD) $(LINK_FLAGS) -T user/user.ld "$$PROGRAM.o" $(OUT)/libc.a -o "$$PROGRAM.elf"
	@$(GUEST_STRIP) "$$PROGRAM.elf" -o "$$PROGRAM.stripped"
