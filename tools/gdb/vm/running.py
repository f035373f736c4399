"""Running the machine on a command's behalf, without GDB's usual reports."""

import contextlib
import os
from typing import Callable, Iterable, Iterator, Optional

import gdb

from . import kernel

Condition = Callable[[], bool]

STDOUT = 1


@contextlib.contextmanager
def disabled(points: Iterable[gdb.Breakpoint]) -> Iterator[None]:
    were_enabled = [point for point in points if point.enabled]
    for point in were_enabled:
        point.enabled = False
    try:
        yield
    finally:
        for point in were_enabled:
            if point.is_valid():
                point.enabled = True


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """GDB reports a signal on its standard output, past every redirection that it offers."""
    gdb.flush()
    with open(os.devnull, "wb") as nowhere, open(os.dup(STDOUT), "wb") as screen:
        os.dup2(nowhere.fileno(), STDOUT)
        try:
            yield
        finally:
            gdb.flush()
            os.dup2(screen.fileno(), STDOUT)


@contextlib.contextmanager
def machine_may_end() -> Iterator[None]:
    """QEMU can exit before GDB has finished talking to it, and GDB takes that for an error."""
    try:
        yield
    except gdb.error:
        if is_alive():
            raise


def users_breakpoints() -> list[gdb.Breakpoint]:
    return [point for point in gdb.breakpoints() if point.visible]


class _Goal(gdb.Breakpoint):
    def __init__(self, function: str, condition: Condition) -> None:
        super().__init__(function, internal=True)
        self.silent, self.reached, self._condition = True, False, condition

    def stop(self) -> bool:
        self.reached = self._condition()
        return self.reached


def always() -> bool:
    return True


def run_to(goals: dict[str, Condition]) -> Optional[str]:
    """Runs until one of these functions is entered with its condition true, and names it.
    None means that something else stopped the machine, or that it has powered off."""
    points = {function: _Goal(function, condition) for function, condition in goals.items()}
    try:
        with machine_may_end(), disabled(users_breakpoints()):
            gdb.execute("continue")
    finally:
        for point in points.values():
            point.delete()
    return next((function for function, point in points.items() if point.reached), None)


def is_alive() -> bool:
    try:
        return bool(gdb.selected_inferior().threads())
    except gdb.error:  # asking is how GDB finds out that QEMU has gone
        return False


def argument(name: str) -> kernel.Value:
    return gdb.newest_frame().read_var(name)
