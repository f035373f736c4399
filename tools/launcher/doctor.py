"""`doctor`: tries each tool for real, and prints the fix. It installs nothing."""

import subprocess
import sys
import tempfile
from argparse import Namespace
from typing import Callable, NamedTuple

from launcher import FAILED, INSTALLED, SUCCESS, Error, packages, toolchain
from launcher.build import GUEST_PRODUCTS, Build
from launcher.machine import capture
from launcher.options import Options
from launcher.verbs import Verb, no_flags

BOOT_TIMEOUT = 60  # seconds


class Trial(NamedTuple):
    title: str
    needs: list[str]  # rows of packages.txt
    attempt: Callable[[], str]  # says what worked, or raises Error
    essential: bool  # `run`, `refs` or `sim` fails without it


def _output(command: list[str], stdin: str = "") -> str:
    try:
        done = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as problem:
        raise Error(str(problem)) from None
    if done.returncode != 0:
        raise Error(f"{command[0]} failed: {done.stderr.strip()}")
    return done.stdout.partition("\n")[0]


def _compile() -> str:
    build = Build().ensure(*GUEST_PRODUCTS)
    return _output((toolchain.guest_tools(build.family) or {})["GUEST_CC"].split() + ["--version"])


def _boot(loader: str) -> str:
    result = capture(Options(cmd="thrash", frames=16, boot=loader, timeout=BOOT_TIMEOUT))
    if result.status != SUCCESS:
        raise Error((result.stderr + result.stdout).decode(errors="replace"))
    tool = toolchain.grub_mkrescue() if loader == "grub" else toolchain.qemu()
    return _output([str(tool), "--version"]).partition(" (Debian")[0] + ": booted and swapped"


def _simulate() -> str:
    _output([str(Build().ensure("simulator").simulator), "--list-policies"])
    return "the simulator runs"


def _debug() -> str:
    command = [str(toolchain.gdb()), "-nx", "-batch", "-ex", "python print(gdb.VERSION)"]
    return f"GDB {_output(command)}, with i386 and Python"


def _plot() -> str:
    script = ("import io, os, sys; os.environ['MPLCONFIGDIR'] = sys.argv[1]; "
              "import matplotlib.figure as f, matplotlib; "
              "f.Figure().savefig(io.BytesIO(), format='svg'); print(matplotlib.__version__)")
    with tempfile.TemporaryDirectory(prefix="secondhand-") as scratch:
        return f"matplotlib {_output([sys.executable, '-c', script, scratch])}"


def _test() -> str:
    return _output([sys.executable, "-c", "import pytest, xdist; print('pytest', "
                    "pytest.__version__)"])


def _lint() -> str:
    for tool in (["clang-format"], ["shellcheck"], [sys.executable, "-m", "flake8"],
                 [sys.executable, "-m", "mypy"], ["clang-tidy"]):
        _output(tool + ["--version"])
    return "clang-format, clang-tidy, flake8, mypy and shellcheck run"


def _trials() -> list[Trial]:
    build = Build()
    guest = build.needs(*GUEST_PRODUCTS)
    everywhere = [
        Trial("QEMU", guest + ["qemu"], lambda: _boot("direct"), True),
        Trial("GRUB", guest + ["qemu", "grub"], lambda: _boot("grub"), False),
        Trial("sim", build.needs("simulator"), _simulate, True),
        Trial("debug", ["gdb"], _debug, False),
        Trial("compare", ["plot"], _plot, False),
    ]
    if INSTALLED:
        return everywhere
    return [Trial("compiler", guest, _compile, True), *everywhere,
            Trial("test", ["test"], _test, False), Trial("check", ["lint"], _lint, False)]


def _examine(trial: Trial) -> tuple[str, str]:
    lacking = packages.missing(*trial.needs)
    if lacking:
        return "missing", f"fix: {packages.install_line(lacking)}"
    try:
        return "ok", trial.attempt()
    except Error as error:
        return "broken", str(error)


def _main(args: Namespace) -> int:
    status = SUCCESS
    for trial in _trials():
        verdict, detail = _examine(trial)
        print(f"{verdict:8} {trial.title:9} {detail}", flush=True)
        if verdict != "ok" and trial.essential:
            status = FAILED
    return status


VERBS = [Verb("doctor", "Try each tool for real, and print the fix for any that fails.",
              no_flags, _main)]
