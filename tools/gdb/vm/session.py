"""Sets GDB up for the kernel, and takes a machine that has not started to its first fault."""

import time

import gdb

from . import breaks, commands, fault, kernel, leaving, printers, refs, rewind, running, stack
from . import symbols, words

PATIENCE = 30  # seconds, for QEMU on a busy host
SETTINGS = (
    "set trust-readonly-sections on",  # a program's code can be read while it is not resident
    "set breakpoint pending on",  # for a program that has not started yet
    "set print pretty on",
    f"set remotetimeout {PATIENCE}",
)
HOOKS = {"stop": "on_stop", "next": "before_stepping", "step": "before_stepping",
         "continue": "leaving.step_off", "finish": "leaving.set_aside"}
SHELL = "sh"


class _PowerOff(gdb.Breakpoint):
    """Keeps the machine at the end, to be examined or to go back in."""

    def __init__(self) -> None:
        super().__init__("power_off", internal=True)
        self.silent = True

    def stop(self) -> bool:
        if kernel.find_call("panic"):
            print("The kernel has panicked. `bt` shows where.")
        else:
            print("The run is over, and the machine is about to power off. `quit` leaves.")
        return True


def before_stepping() -> None:
    leaving.set_aside()
    breaks.stepping_in_program = running.is_alive() and kernel.in_ring_3()


def on_stop() -> None:
    leaving.put_back()
    breaks.stepping_in_program = False
    if running.is_alive():
        symbols.follow()


def before_quitting(ending: str) -> None:
    """GDB would detach, and let the machine run on."""
    if running.is_alive():
        with running.quietly(), running.machine_may_end():
            gdb.execute(f"with confirm off -- {ending}")


def install() -> None:
    for setting in SETTINGS:
        gdb.execute(setting)
    for module in (commands, printers, rewind, stack, symbols):
        module.install()
    for command, function in HOOKS.items():
        gdb.execute(f"define hook-{command}\npython vm.session.{function}()\nend")
    gdb.execute("python import vm.session")
    gdb.events.stop.connect(breaks.announce)
    gdb.events.before_prompt.connect(leaving.put_back)  # after a command that failed to start
    _PowerOff()


def _is_programs_own() -> bool:
    """Not the shell's, not the kernel's on its behalf, and not the C library's before main."""
    if kernel.text(kernel.variable("current")["name"]) == SHELL:
        return False
    now = fault.find()
    if now is None or now.trap is None or not int(now.trap["error"]) & fault.ERROR_USER:
        return False
    symbols.follow()
    main = kernel.find_call("main")
    if main is None:
        return not symbols.are_loaded()
    return int(main.pc()) != int(main.function().value().address)


def _is_the_strings() -> bool:
    string = refs.region()
    address = int(running.argument("address"))
    return string is not None and int(string["start"]) <= address < int(string["end"])


def _connect(socket: str) -> None:
    """From another terminal, GDB can be ready before QEMU is listening."""
    deadline, told = time.monotonic() + PATIENCE, False
    while True:
        try:
            with running.quietly():
                gdb.execute(f"target remote {socket}")
            return
        except gdb.error:
            if time.monotonic() > deadline:
                raise
        if not told:
            print("Waiting for QEMU to start.", flush=True)
            told = True
        time.sleep(0.1)


def start(socket: str, programs: dict[str, str], string: bool, ending: str) -> None:
    """`programs` has the symbol file of each. With `string`, every fault of the string stops.
    `ending` is the command that lets go of the machine when the user quits."""
    symbols.files.update(programs)
    _connect(socket)
    gdb.execute(f"define hook-quit\npython vm.session.before_quitting({ending!r})\nend")
    if string:  # the faults that prepare its pages are passed at full speed
        reached = (running.run_to({"vm_give_pool": running.always})
                   and running.run_to({"page_fault": _is_the_strings}))
    else:
        reached = running.run_to({"page_fault": _is_programs_own})
    if not reached:
        return print("It stopped before any program had a fault of its own.")
    if string:
        breaks.add("fault", None)
    gdb.execute("frame")
    words.say(breaks.EVENTS["fault"][0].describe())
    print("Try `vm fault`, `bt`, `vm step` and `help vm`. `quit` ends the machine too.")
