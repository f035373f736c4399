"""`debug`: the same boot at -O0, under GDB."""

import os
import re
import shlex
import signal
import subprocess
import sys
import threading
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

from launcher import HOST_FAILED, INSTALLED, ROOT, Error, console, note, options, packages
from launcher import toolchain
from launcher.build import GUEST_PRODUCTS, Build
from launcher.machine import Machine, escaped
from launcher.verbs import Verb, words

DEFAULT_CMD = "thrash"
START_TIMEOUT = 30  # seconds


def _quoted(path: Path) -> str:
    """A file's name as GDB's commands read it."""
    return '"' + re.sub(r'(["\\])', r"\\\1", str(path)) + '"'


def _first_program(machine: Machine) -> str:
    names = re.split(r"[\s;&|<>]+", machine.options.cmd or "")
    return next((name for name in names if name in machine.symbols), "")


def _write_script(machine: Machine, socket: Path) -> Path:
    """The commands that take a new GDB to the program's first fault."""
    program = _first_program(machine)
    lines = ["set confirm off", "set pagination off", "set architecture i386",
             f"directory {_quoted(ROOT)}", f"file {_quoted(machine.build.kernel)}"]
    if program:
        lines.append(f"add-symbol-file {_quoted(machine.symbols[program])}")
    lines.append(f"target remote {socket}")
    condition = f'$_streq(current->name, "{program}")' if program else "current->pid > 1"
    lines += [f"break page_fault if {condition}", "continue"]
    script = machine.directory / "debug.gdb"
    script.write_text("\n".join(lines) + "\n")
    return script


def _stub_flags(socket: Path) -> list[str]:
    """The machine waits for GDB at a socket that no other user or run can reach."""
    return ["-S", "-chardev", f"socket,id=gdb,path={escaped(socket)},server=on,wait=off",
            "-gdb", "chardev:gdb"]


def _await_socket(qemu: "subprocess.Popen[bytes]", socket: Path) -> None:
    deadline = time.monotonic() + START_TIMEOUT
    while not socket.exists():
        if qemu.poll() is not None or time.monotonic() > deadline:
            raise Error("QEMU did not start", HOST_FAILED)
        time.sleep(0.01)


def _in_one_terminal(machine: Machine, socket: Path, gdb: list[str]) -> int:
    qemu = machine.start(["-serial", "stdio", *_stub_flags(socket)], framed=True,
                         stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, start_new_session=True)
    assert qemu.stdout
    sink = console.Demultiplexer(console.writer(sys.stdout.buffer),
                                 console.writer(sys.stderr.buffer))
    guest_output = threading.Thread(target=console.relay,
                                    args=(qemu.stdout.fileno(), sink, None, None))
    guest_output.start()
    try:
        _await_socket(qemu, socket)
        signal.signal(signal.SIGINT, lambda number, frame: None)  # Ctrl-C is for GDB
        return subprocess.run(gdb).returncode
    finally:
        qemu.kill()
        guest_output.join()


def _in_two_terminals(machine: Machine, socket: Path, gdb: list[str]) -> int:
    """The guest has this terminal. An IDE finds the socket by a link in the build folder."""
    link = ROOT / "build/debug.socket"
    note(f"the machine is waiting. Ctrl-A x quits. In another terminal, run\n\n"
         f"    {shlex.join(gdb)}\n")
    if not INSTALLED:
        link.unlink(missing_ok=True)
        link.symlink_to(socket)
    try:
        return machine.interact(_stub_flags(socket))
    finally:
        if link.is_symlink() and os.readlink(link) == str(socket):
            link.unlink()


def _add_flags(parser: ArgumentParser) -> None:
    options.add_flags(parser)
    parser.add_argument("--wait", action="store_true",
                        help="give the guest this terminal, and wait for GDB from another")
    parser.add_argument("--gdbflags", type=words, action="extend", default=[], metavar="FLAGS",
                        help="appended to GDB's command line")


def _main(args: Namespace) -> int:
    chosen = options.Options.from_args(args)
    if not args.wait:
        chosen.cmd = chosen.cmd or DEFAULT_CMD
    build = Build(opt="0")
    packages.require("gdb", "qemu", *build.needs(*GUEST_PRODUCTS))
    with Machine(chosen, build) as machine:
        socket = machine.directory / "gdb"
        script = _write_script(machine, socket)
        gdb = [str(toolchain.gdb()), "-q", "-nx", "-x", str(script), *args.gdbflags]
        return (_in_two_terminals if args.wait else _in_one_terminal)(machine, socket, gdb)


VERBS = [Verb("debug", "Boot at -O0 under GDB, stopped in page_fault at the program's first fault.",
              _add_flags, _main)]
