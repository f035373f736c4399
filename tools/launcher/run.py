"""`run`: boot to a shell, or run one command line."""

import os
from argparse import Namespace

from launcher import INSTALLED, console, note, options, packages, toolchain
from launcher.build import GUEST_PRODUCTS, Build
from launcher.machine import Machine
from launcher.verbs import Verb

STDIN, STDOUT = 0, 1


def default_loader() -> str:
    """GRUB, unless it is missing and everything else is ready to run without it."""
    lacking = packages.missing("grub")
    if not lacking:
        return "grub"
    if toolchain.is_pc() and not INSTALLED:
        if packages.can_install() or packages.missing("qemu", *Build().needs(*GUEST_PRODUCTS)):
            return "grub"  # Machine asks for it, along with the rest
    fix = f". For GRUB: {packages.install_line(lacking)}" if toolchain.is_pc() else ""
    note(f"GRUB's tools or PC modules are missing, so QEMU loads the kernel directly{fix}")
    return "direct"


def _main(args: Namespace) -> int:
    chosen = options.Options.from_args(args)
    chosen.check()
    chosen.boot = chosen.boot or default_loader()
    with Machine(chosen) as machine:
        if not os.isatty(STDIN):
            return machine.run(stdin=STDIN)
        if chosen.cmd is None:
            note("Ctrl-A then x quits at any time")
            return machine.interact()
        if not (console.is_foreground_terminal(STDIN) and os.isatty(STDOUT)):
            return machine.run()  # the keyboard is a pager's, or the shell's
        with console.keys_unechoed(STDIN):
            return machine.run(stdin=STDIN)


VERBS = [Verb("run", "Boot to a shell, or run one command line and power off.",
              options.add_flags, _main)]
