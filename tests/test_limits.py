"""Each limit of docs/limits.md holds exactly, and going past it harms nothing."""

import re

from disks import MIB
from harness import GUEST, run, write_swap


def test_each_limit_and_one_past_it():
    source = GUEST / "limits.c"
    result = run("limits", progs=[source], frames=128, swap=2).ok()
    names = re.findall(r'\{"([a-z-]+)", \w+\}', source.read_text())
    assert re.findall(r"^([a-z-]+): ok$", result.stdout, re.M) == names, str(result)
    assert "files already fill their half of memory" in result.stdout
    assert result.vmstat["frames_in_use"] == result.vmstat["slots_in_use"] == 0


def test_calls_that_find_no_kernel_ram_undo_their_work():
    result = run("starve", progs=[GUEST / "starve.c"], mem=8).ok()
    assert result.output == "starve: ok\n" and result.vmstat["oom_kills"] == 0


def test_page_tables_that_fill_ram_get_their_owner_killed(tmp_path):
    source = tmp_path / "sparse.c"
    source.write_text("""#include <sys/mman.h>
        int main(void) {
            volatile char *memory = mmap(0, 2800u << 20, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
            for (unsigned mib = 0; mib < 2800; mib += 4)
                memory[mib << 20];
        }""")
    result = run("sparse; sparse; echo alive", progs=[source], mem=8, frames="all")
    assert len(re.findall(r"sparse \(pid \d+\) killed: out of memory", result.stdout)) == 2
    assert " 0 kernel pages are free" in result.stdout and "alive" in result.lines


def test_swap_past_4_gib_is_reported_and_left_alone(tmp_path):
    write_swap(tmp_path / "swap.img", 5000 * MIB)
    result = run("thrash", frames=16, swap_image=tmp_path / "swap.img").ok()
    assert "swap: only the first 4096 MiB are used" in result.stdout
    assert "swap: 1048575 slots" in result.stderr
