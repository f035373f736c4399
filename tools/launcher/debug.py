"""`debug`: the same boot at -O0, under GDB."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys
import threading
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import ContextManager, Optional

from launcher import HOST_FAILED, INSTALLED, ROOT, Error, console, note, options, packages
from launcher import refs, toolchain
from launcher.build import GUEST_PRODUCTS, Build
from launcher.machine import Machine, escaped
from launcher.replay import RecordedMachine
from launcher.verbs import Verb, words

DEFAULT_CMD = "thrash"
START_TIMEOUT = 30  # seconds


def _quoted(path: Path) -> str:
    """A file's name as GDB's commands read it."""
    return '"' + re.sub(r'(["\\])', r"\\\1", str(path)) + '"'


def _write_script(machine: Machine, socket: Path, args: Namespace) -> Path:
    """The commands that take a new GDB to the program's first fault."""
    programs = {name: str(file) for name, file in machine.symbols.items()}
    ending = "kill" if args.wait else "disconnect"  # in one terminal, we end QEMU ourselves
    arguments = str(socket), programs, refs.is_given(args), ending
    lines = ["set confirm off", "set pagination off",
             f"directory {_quoted(ROOT)}", f"file {_quoted(machine.build.kernel)}",
             f"source {ROOT / 'tools/gdb/load.py'}",
             f"python vm.session.start{arguments!a}"]
    script = machine.directory / "debug.gdb"
    script.write_bytes(os.fsencode("\n".join(lines) + "\n"))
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


def _relay(qemu: "subprocess.Popen[bytes]", sink: console.Sink, timeout: Optional[float]) -> None:
    assert qemu.stdout
    if not console.relay(qemu.stdout.fileno(), sink, None, timeout):
        note(f"stopped the machine after {timeout:g} s")
        qemu.kill()


def _in_one_terminal(machine: Machine, socket: Path, gdb: list[str]) -> int:
    qemu = machine.start(["-serial", "stdio", *_stub_flags(socket)], framed=True,
                         stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, start_new_session=True)
    sink: console.Sink = console.Demultiplexer(console.writer(sys.stdout.buffer),
                                               console.writer(sys.stderr.buffer))
    if isinstance(machine, RecordedMachine):
        sink = bytes  # shown once, by the recording: each step back would print it again
    guest_output = threading.Thread(target=_relay, args=(qemu, sink, machine.options.timeout))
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
    options.add_flags(parser, omit=("frames",))
    refs.add_string_flags(parser, omit=("policy", "frames", "tau", "write_limit"))
    parser.add_argument("--frames", metavar="N",
                        help="frames for user pages, or 'all' (256; 3 for a typed string)")
    parser.add_argument("--rewind", action="store_true",
                        help="record the run and debug its replay, which can go backwards")
    parser.add_argument("--wait", action="store_true",
                        help="give the guest this terminal, and wait for GDB from another")
    parser.add_argument("--gdbflags", type=words, action="extend", default=[], metavar="FLAGS",
                        help="appended to GDB's command line")


def _spelled(args: Namespace, flag: str) -> str:
    return flag.upper() if args.from_make else "--" + flag.replace("_", "-")


def _check(args: Namespace) -> None:
    """A string's pool can be smaller than the machine's, so FRAMES is checked only now."""
    string = refs.is_given(args)
    if args.frames is not None:
        try:
            args.frames = (refs.FLAGS if string else options.FLAGS)["frames"]["type"](args.frames)
        except ArgumentTypeError as error:
            raise Error(f"{_spelled(args, 'frames')}: {error}") from None
    if string and args.cmd is not None:
        raise Error(f"give {_spelled(args, 'cmd')} or a reference string, not both")
    for flag in ("load_bit", "pin", "expect", "format"):
        if not string and getattr(args, flag) is not None:
            raise Error(f"{_spelled(args, flag)} is for a reference string, and there is none")
    for flag in ("wait", "trace", "disk_iops", "swap_image"):
        if args.rewind and getattr(args, flag):
            raise Error(f"{_spelled(args, 'rewind')} cannot be used with {_spelled(args, flag)}")
    if args.rewind and args.boot == "grub":
        raise Error(f"{_spelled(args, 'rewind')} needs {_spelled(args, 'boot')}=direct")


def _chosen(args: Namespace) -> ContextManager[options.Options]:
    if refs.is_given(args):
        return refs.prepared(args)
    chosen = options.Options.from_args(args)
    if not args.wait:
        chosen.cmd = chosen.cmd or DEFAULT_CMD
    return contextlib.nullcontext(chosen)


def _main(args: Namespace) -> int:
    _check(args)
    build = Build(opt="0")
    packages.require("gdb", "qemu", *["qemu-img"] * args.rewind, *build.needs(*GUEST_PRODUCTS))
    kind = RecordedMachine if args.rewind else Machine
    with _chosen(args) as chosen, kind(chosen, build) as machine:
        if isinstance(machine, RecordedMachine):
            machine.record()
        socket = machine.directory / "gdb"
        script = _write_script(machine, socket, args)
        gdb = [str(toolchain.gdb()), "-q", "-nx", "-x", str(script), *args.gdbflags]
        return (_in_two_terminals if args.wait else _in_one_terminal)(machine, socket, gdb)


VERBS = [Verb("debug", "Boot at -O0 under GDB, stopped in page_fault at the program's first fault.",
              _add_flags, _main)]
