"""`vm walk`: the MMU's two look-ups, from CR3 and the tables in physical memory."""

import gdb

from . import kernel, refs, words
from .kernel import HUGE, HUGE_PAGE_SIZE, KERNEL_BASE, PRESENT

INDENT = 17


def _could_hold_an_address(kind: gdb.Type) -> bool:
    if kind.code == gdb.TYPE_CODE_INT:
        return bool(kind.sizeof == 4 and int(gdb.Value(-1).cast(kind)) > 0)
    return bool(kind.code == gdb.TYPE_CODE_PTR)


def address_from(expression: str) -> int:
    """A page of the running string, a pointer or a number, or where any other variable is."""
    if (named := refs.address_of(expression)) is not None:
        return named
    value = gdb.parse_and_eval(expression)
    kind = value.type.strip_typedefs()
    if value.address is not None and not _could_hold_an_address(kind):
        value = value.address
    elif kind.code not in (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_INT):
        value = None
    if value is None or not -2**31 <= int(value) < 2**32:
        raise gdb.GdbError(f"`{expression}` is not a 32-bit address.")
    return int(value) & 0xFFFFFFFF


def _line(label: str, text: str) -> None:
    words.say(text, label, INDENT)


def _present(label: str, entry: int, target: str, with_dirty: bool = True) -> None:
    _line(label, f"0x{entry:08x}  {target} at 0x{kernel.page_base(entry):08x}")
    _line("", words.flags(entry))
    _line("", words.meaning(entry, with_dirty))


def _absent(label: str, entry: int, why: str, address: int) -> None:
    _line(label, f"0x{entry:08x}  P=0, not present: {why}")
    if address >= KERNEL_BASE or kernel.region_at(kernel.current_space(), address) is None:
        _line("page", "none: the address is in no region")
    elif not entry & HUGE or label.startswith("table"):
        _line("page", words.whereabouts(kernel.page_of(entry)))


def _second_level(table: int, address: int) -> None:
    _, index, offset = kernel.split(address)
    label, entry = f"table[{index}]", kernel.entry_at(table, index)
    if not entry & PRESENT:
        why = "the rest points to a struct page" if entry else "no page yet"
        return _absent(label, entry, why, address)
    frame = kernel.frame_at(entry)
    _present(label, entry, "kernel memory" if frame is None else f"frame {int(frame['index'])}")
    _line("physical", f"0x{kernel.page_base(entry) + offset:08x}")
    if frame is not None and int(frame["page"]) and int(frame["page"]["slot"]):
        state = "out of date" if kernel.frame_bits(frame["page"])[1] else "up to date"
        _line("swap", f"{words.slot(int(frame['page']['slot']))}, {state}")


def show(address: int) -> None:
    directory, index = kernel.page_base(kernel.register("cr3")), kernel.split(address)[0]
    label, entry = f"directory[{index}]", kernel.entry_at(directory, index)
    process = kernel.current()
    _line("address", words.split(address))
    _line("CR3", f"0x{directory:08x}" + ("" if process is None else f"  {words.process(process)}"))
    if not entry & PRESENT:
        _absent(label, entry, "a huge page, not yet mapped" if entry else "no page table", address)
    elif entry & HUGE:
        _present(label, entry, "4 MiB page")
        _line("physical", f"0x{entry - entry % HUGE_PAGE_SIZE + address % HUGE_PAGE_SIZE:08x}")
    else:
        _present(label, entry, "page table", with_dirty=False)
        _second_level(kernel.page_base(entry), address)
