"""`print` decodes a pte_t, a struct frame and an address. `print/r` shows them raw."""

from typing import Callable, NamedTuple, Optional

import gdb

from . import kernel, words
from .kernel import HUGE, PRESENT, Value


def _entry(value: Value) -> str:
    entry = int(value)
    if not entry & PRESENT:
        return f"0x{entry:08x} (not present: {words.whereabouts(kernel.page_of(entry))})"
    frame = None if entry & HUGE else kernel.frame_at(entry)
    target = "" if frame is None else f"frame {int(frame['index'])}: "
    return f"0x{entry:08x} ({target}{words.meaning(entry)})"


def _frame(frame: Value) -> str:
    start = f"frame {int(frame['index'])} at 0x{int(frame['address']):08x}"
    if (page := kernel.record(frame["page"])) is None:
        return f"{start}: empty, pin={int(frame['pins'])}"
    accessed, dirty = kernel.frame_bits(page)
    slot = f"slot {int(page['slot'])}" if int(page["slot"]) else "no slot"
    return (f"{start}: page {words.page_name(page)}, A={accessed} D={dirty} "
            f"pin={int(frame['pins'])}, {slot}")


def _frame_pointer(pointer: Value) -> str:
    frame = kernel.record(pointer)
    if frame is None or int(frame["pool"]["frames"][0].address + frame["index"]) != int(pointer):
        return _address(pointer)
    return f"{_address(pointer)} (frame {int(frame['index'])})"


def _address(value: Value) -> str:
    return f"0x{int(value):08x}" if int(value) else "0x0"


class _Printer(NamedTuple):
    describe: Callable[[Value], str]
    value: Value

    def to_string(self) -> str:
        try:
            return self.describe(self.value)
        except (gdb.error, OverflowError):  # a variable that has not been set yet can hold anything
            return str(self.value.format_string(raw=True, format="x"))


def _lookup(value: Value) -> Optional[_Printer]:
    kind = value.type.unqualified()
    if value.is_optimized_out:
        return None
    if kind.code == gdb.TYPE_CODE_PTR:
        target = kind.target().unqualified()
        ours = target.tag == "frame" and target.objfile == kernel.symbol("current").symtab.objfile
        return _Printer(_frame_pointer, value) if ours else None
    describe = {"pte_t": _entry, "frame": _frame, "vaddr_t": _address, "paddr_t": _address}
    if kind.name in describe and kind.objfile == kernel.symbol("current").symtab.objfile:
        return _Printer(describe[kind.name], value)
    return None


def install() -> None:
    gdb.pretty_printers.append(_lookup)
