"""`run`: boot to a shell, or run one command line."""

import os
import platform
from argparse import Namespace

from launcher import INSTALLED, console, note, options, packages, toolchain
from launcher.machine import Machine
from launcher.verbs import Verb

STDIN, STDOUT = 0, 1


def default_loader() -> str:
    """GRUB, unless this host lacks it and is not one on which we would install it."""
    if not packages.missing("grub"):
        return "grub"
    if platform.machine() in ("x86_64", "i686") and toolchain.which("apt-get") and not INSTALLED:
        if os.geteuid() == 0 or (os.isatty(STDIN) and toolchain.which("sudo")):
            return "grub"
    note("GRUB's tools or PC modules are missing, so QEMU loads the kernel directly "
         "(see `doctor`)")
    return "direct"


def _main(args: Namespace) -> int:
    chosen = options.Options.from_args(args)
    chosen.boot = chosen.boot or default_loader()
    with Machine(chosen) as machine:
        if not os.isatty(STDIN):
            return machine.run(stdin=STDIN)
        if chosen.cmd is None:
            return machine.interact()
        if not (console.is_foreground_terminal(STDIN) and os.isatty(STDOUT)):
            return machine.run()  # the keyboard is a pager's, or the shell's
        with console.keys_unechoed(STDIN):
            return machine.run(stdin=STDIN)


VERBS = [Verb("run", "Boot to a shell, or run one command line and power off.",
              options.add_flags, _main)]
