"""A second machine: what only QEMU forgives shows in Bochs."""

import re

import pytest

from harness import Build, Terminal, counters, write_swap
from launcher import images, packages, toolchain
from launcher.build import GUEST_PRODUCTS
from launcher.options import Options

pytestmark = [pytest.mark.slow,
              pytest.mark.skipif(not toolchain.is_pc(), reason="needs GRUB's PC modules")]

# Its screen is a terminal, its time is a count of instructions, and it has no network card.
CONFIGURATION = """
megs: 32
cpu: ips=50000000, reset_on_triple_fault=0
pci: enabled=1, chipset=i440fx
display_library: term
ata0-master: type=disk, path=swap.img, mode=flat, cylinders=16, heads=16, spt=63
ata1-master: type=cdrom, path=boot.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial.txt
speaker: enabled=0
sound: driver=dummy
log: bochs.log
panic: action=fatal
"""
DISK_SIZE = 16 * 16 * 63 * 512


@pytest.mark.parametrize("ata, cluster", [("dma", 1), ("dma", 8), ("pio", 8)])
def test_thrash_in_bochs(ata, cluster, tmp_path):
    packages.require("bochs", "grub")
    build = Build().ensure(*GUEST_PRODUCTS)
    options = Options(cmd="thrash -j 2; refs 041424342404142434", frames=64, ata=ata,
                      cluster=cluster)
    images.write_iso(tmp_path / "boot.iso", build.kernel, [build.archive],
                     options.kernel_command_line(framed=False))
    write_swap(tmp_path / "swap.img", DISK_SIZE)
    (tmp_path / "bochsrc").write_text(CONFIGURATION)
    (tmp_path / "debugger").write_text("continue\nquit\n")
    with Terminal(["bochs", "-q", "-f", "bochsrc", "-rc", "debugger"], timeout=300, cwd=tmp_path,
                  env={"TERM": "xterm"}) as bochs:
        bochs.wait()
    output = (tmp_path / "serial.txt").read_text()
    assert f"slots on the primary master, by {ata.upper()}\n" in output
    assert "all 512 pages verified" in output and "faults=9 hits=9" in output
    vmstat = counters(re.search("vmstat faults=.*", output)[0])
    assert vmstat["swap_ins"] > 1000 and vmstat["io_errors"] == 0
