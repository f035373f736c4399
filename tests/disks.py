"""Swap disks that fail on purpose, through QEMU's blkdebug driver."""

from harness import write_swap

PAGE_SIZE, SECTORS_PER_SLOT, MIB = 4096, 8, 1 << 20


def failing(direction, slot=None, once=False):
    """A blkdebug rule: a "read" or "write" fails if it covers this slot, or any."""
    lines = ["[inject-error]", f'event = "{direction}_aio"', f'iotype = "{direction}"',
             'errno = "5"', f'once = "{"on" if once else "off"}"']
    if slot is not None:
        lines.append(f'sector = "{slot * SECTORS_PER_SLOT}"')
    return "\n".join(lines) + "\n"


def faulty_disk(folder, rules, size=8 * MIB, iops=0):
    """The options of `run` for a swap disk, folder/swap.img, that follows these rules."""
    write_swap(folder / "swap.img", size)
    (folder / "rules.conf").write_text("\n".join(rules))
    drive = (f"file=blkdebug:{folder}/rules.conf:{folder}/swap.img,format=raw,if=ide,id=swap,"
             f"cache=unsafe,rerror=report,werror=report,throttling.iops-total={iops}")
    return {"swap": "off", "qemuflags": ["-drive", drive]}
