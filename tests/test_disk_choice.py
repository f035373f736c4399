"""Whatever is attached, the kernel boots, says what it found, and writes only to a swap disk."""

import random
import re
import struct

import pytest

from disks import MIB, PAGE_SIZE, failing, faulty_disk
from harness import run, write_swap

POSITIONS = ["primary master", "primary slave", "secondary master", "secondary slave"]
NO_SWAP = "swap: no swap disk; programs must fit in the frames"
VERSION, LAST_SLOT, BAD_COUNT, BAD_LIST = 1024, 1028, 1032, 1536  # offsets in the header


def attach(*images, first=0):
    drives = [f"file={image},format=raw,if=ide,cache=unsafe,index={index}"
              for index, image in enumerate(images, first)]
    return {"swap": "off", "qemuflags": [word for drive in drives for word in ("-drive", drive)]}


def swap_disk(image, size=MIB, fields=()):
    write_swap(image, size)
    with open(image, "r+b") as disk:
        for offset, value in dict(fields).items():
            disk.seek(offset)
            disk.write(struct.pack("<I", value))
    return image


def survives_exhaustion(**options):
    """Needs more memory than there is, and then a little."""
    result = run("hog; thrash 8", frames=32, **options)
    assert re.search(r"hog \(pid \d+\) killed: out of memory", result.stdout), str(result)
    assert "all 8 pages verified" in result.stdout
    return result


def test_no_disk():
    assert NO_SWAP in survives_exhaustion(swap="off").stderr


def test_a_cd_rom_alone():
    result = survives_exhaustion(swap="off", qemuflags=["-drive", "if=ide,media=cdrom,index=0"])
    assert "swap: no swap disk (a CD-ROM cannot be one)" in result.stderr


@pytest.mark.parametrize("position, ata", [
    pytest.param(position, ata, marks=[pytest.mark.slow] * (position % 2 == (ata == "dma")))
    for position in range(4) for ata in ("dma", "pio")])
def test_a_disk_in_any_position(position, ata, tmp_path):
    disk = attach(swap_disk(tmp_path / "swap.img"), first=position)
    result = run("thrash", frames=16, ata=ata, **disk).ok()
    assert f"swap: 255 slots on the {POSITIONS[position]}, by {ata.upper()}\n" in result.stderr
    assert result.vmstat["swap_ins"] > 0 and result.vmstat["io_errors"] == 0


def test_a_disk_of_one_slot(tmp_path):
    result = survives_exhaustion(**attach(swap_disk(tmp_path / "swap.img", 2 * PAGE_SIZE)))
    assert re.search("swap: 1 slots? on the", result.stderr) and result.vmstat["swap_outs"] > 0


def test_a_header_that_claims_more_than_the_disk_has(tmp_path):
    image = swap_disk(tmp_path / "swap.img", fields={LAST_SLOT: 0xFFFFFFFF})
    result = survives_exhaustion(**attach(image))
    assert "the header claims 4294967295 slots, but the disk has room for 255" in result.stdout
    assert result.vmstat["io_errors"] == 0


def test_slots_that_the_header_rules_out_are_never_written(tmp_path):
    fields = {LAST_SLOT: 100, BAD_COUNT: 3, BAD_LIST: 7, BAD_LIST + 4: 0, BAD_LIST + 8: 1 << 31}
    image = swap_disk(tmp_path / "swap.img", fields=fields)
    before = image.read_bytes()
    survives_exhaustion(**attach(image), cluster=8)
    after = image.read_bytes()
    changed = {at // PAGE_SIZE for at in range(0, MIB, PAGE_SIZE)
               if before[at:at + PAGE_SIZE] != after[at:at + PAGE_SIZE]}
    assert changed == set(range(1, 101)) - {7}


def test_disks_that_are_not_for_swap_are_never_written(tmp_path):
    foreign, tiny = tmp_path / "foreign.img", tmp_path / "tiny.img"
    foreign.write_bytes(random.Random(1).randbytes(MIB))
    tiny.write_bytes(bytes(512))
    objections = {
        foreign: "has no swap header (mkswap writes one)",
        tiny: "is too small to hold a header and a page",
        swap_disk(tmp_path / "v2.img", fields={VERSION: 2}): "has a damaged swap header",
        swap_disk(tmp_path / "none.img", fields={LAST_SLOT: 0}): "has a swap header that lists no",
    }
    before = [image.read_bytes() for image in objections]
    result = survives_exhaustion(**attach(*objections))
    for position, objection in zip(POSITIONS, objections.values()):
        assert f"swap: the {position} {objection}" in result.stdout
    assert NO_SWAP in result.stderr and result.vmstat["disk_writes"] == 0
    assert [image.read_bytes() for image in objections] == before


@pytest.mark.parametrize("ata", ["dma", "pio"])
def test_the_first_swap_disk_is_used_and_its_neighbours_are_not(ata, tmp_path):
    images = [swap_disk(tmp_path / "damaged.img", fields={BAD_COUNT: 638}),
              swap_disk(tmp_path / "first.img"), swap_disk(tmp_path / "second.img")]
    before = [image.read_bytes() for image in images]
    run("thrash", frames=16, ata=ata, **attach(*images)).ok()
    assert [image.read_bytes() != old for image, old in zip(images, before)] == [False, True, False]


@pytest.mark.parametrize("ata", ["dma", "pio"])
def test_a_disk_whose_header_cannot_be_read(ata, tmp_path):
    result = survives_exhaustion(ata=ata, **faulty_disk(tmp_path, [failing("read", 0)]))
    assert "swap: the primary master cannot be read, and is left alone" in result.stdout
