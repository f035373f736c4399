"""Demand paging and swap, end to end."""

import re

import pytest
from harness import GUEST, POLICIES, make, run, write_swap

PAGING = [GUEST / "paging.c"]


@pytest.mark.parametrize("ata", ["dma", "pio"])
def test_thrash_boots_through_grub_swaps_and_verifies(ata):
    result = make("run", CMD="thrash", ATA=ata).ok()
    assert "all 1024 pages verified" in result.stdout
    assert f"by {ata.upper()}" in result.stderr
    assert result.lines[-1].startswith("vmstat faults=")
    assert result.vmstat["swap_ins"] >= 3 * 1024
    assert result.vmstat["swap_ins"] == result.vmstat["disk_reads"]
    assert result.vmstat["swap_outs"] == result.vmstat["disk_writes"]


def test_clean_pages_are_not_written_again_and_the_bytes_are_on_disk(tmp_path):
    image = tmp_path / "swap.img"
    write_swap(image, 8 << 20)
    result = run("paging write_once_read_thrice", progs=PAGING, frames=64, swap_image=image).ok()
    assert 512 <= result.vmstat["swap_outs"] < 600
    assert result.vmstat["swap_ins"] >= 3 * 512
    disk = image.read_bytes()
    starts = {disk[at:at + 40].split(b"\0")[0] for at in range(0, len(disk), 4096)}
    assert starts >= {b"this is page %d of the test" % page for page in range(512)}


@pytest.mark.parametrize("options", [{}, {"tuned": True}, {"policy": "wsclock"}], ids=str)
def test_four_thrashers_keep_their_data_and_give_everything_back(options):
    result = run("vmstat; thrash -r 1 & thrash -p random & thrash -p hotcold & thrash -w 100 &"
                 " wait; vmstat", frames=64, **options).ok()
    assert result.stdout.count("all 256 pages verified") == 4
    before, after = result.kernel_memory
    assert after == before
    assert result.vmstat["frames_in_use"] == result.vmstat["slots_in_use"] == 0


@pytest.mark.parametrize("policy", POLICIES)
def test_an_instruction_that_straddles_six_pages_completes_in_the_fewest_frames(policy):
    result = run("paging straddle & paging straddle & paging straddle & wait;"
                 " paging straddle_in_six_frames", progs=PAGING, frames=8, policy=policy).ok()
    assert result.stdout.count(" ok\n") == 4


def test_no_policy_lets_two_busy_pages_evict_each_other_for_ever():
    run("".join(f"policy {policy}; paging two_pages_in_turn; " for policy in POLICIES),
        progs=PAGING, frames=32).ok()


def test_code_data_heap_and_stack_come_on_demand():
    names = ["on_demand", "deep_stack", "push_at_the_edge", "stack_in_system_call",
             "floating_point"]
    result = run("; ".join(f"paging {name}" for name in names), progs=PAGING).ok()
    assert result.output.splitlines() == [f"{name}: ok" for name in names]


@pytest.mark.parametrize("ata", ["dma", "pio"])
def test_other_processes_run_while_one_waits_for_the_disk(ata):
    run("paging others_run_during_disk_waits", progs=PAGING, disk_iops=8, ata=ata).ok()


def test_an_illegal_access_is_killed_with_one_line_and_the_shell_goes_on():
    eip = "at eip 0x0804[0-9a-f]{4}"
    lines = {
        "null_pointer": f"write to unmapped address 0x00000000 {eip}: a null pointer",
        "write_to_code": f"write to read-only page 0x08048000 {eip}",
        "read_kernel": f"read from kernel address 0xc0100000 {eip}",
        "read_kernel_stack": f"read from kernel address 0xf8007000 {eip}",
        "wild_jump": "jump to unmapped address 0x40000000 at eip 0x40000000",
        "below_stack_pointer": f"write to unmapped address 0xbf...fdf {eip}: too far below the"
                               " stack pointer",
        "stack_overflow": f"write to unmapped address 0xbf7ff... {eip}: the stack has overflowed"
                          " its 8 MiB",
    }
    result = run("".join(f"illegal {name}; " for name in lines) + "echo alive",
                 progs=[GUEST / "illegal.c"])
    assert result.status == 1
    *kills, last = result.output.splitlines()
    assert last == "alive" and len(kills) == len(lines)
    for pid, (line, reason) in enumerate(zip(kills, lines.values()), 2):
        assert re.fullmatch(rf"illegal \(pid {pid}\) killed: {reason}", line)


def test_the_policy_changes_while_programs_run():
    changes = "; ".join(f"policy {name}; sleep 0.05" for name in POLICIES)
    result = run(f"thrash -t 1 -j 2 -p random & {changes}; vmstat; vmcheck", frames=48).ok()
    assert f"policy={POLICIES[-1]} " in result.stdout
    assert "pages verified" in result.stdout


def test_shared_memory_counts_against_its_owner_even_when_unmapped():
    assert run("paging hidden_hog", progs=PAGING, swap=1).ok().vmstat["oom_kills"] == 1


def test_a_running_program_cannot_be_overwritten():
    run("paging running_program_is_not_writable", progs=PAGING).ok()
