"""Times `refs` and the simulator against their targets: python3 bench/refs.py [TRACE]

Each figure is the median wall time of a whole command, parsing included. Without TRACE, the trace
is a million accesses like `0040a1c0 R`, gzipped: 97% of them to a working set of 150 pages that
drifts, and the rest to any of 20,000.
"""

import gzip
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
REPEATS = 5
REFERENCES, PAGES, WORKING_SET, DRIFT_EVERY, LOCAL = 1_000_000, 20_000, 150, 1000, 0.97
MILLIONS_A_SECOND = {"clock": 5, "fifo": 5, "lru": 5, "opt": 1}


def write_trace(file: Path) -> None:
    rng = random.Random(1)
    with gzip.open(file, "wt", compresslevel=6) as out:
        for i in range(REFERENCES):
            local = rng.random() < LOCAL
            page = i // DRIFT_EVERY + rng.randrange(WORKING_SET) if local else rng.randrange(PAGES)
            out.write(f"{0x400000 + page * 4096 + rng.randrange(128) * 32:08x} "
                      f"{'W' if rng.random() < 0.2 else 'R'}\n")


def measure(*command: str) -> tuple[float, dict[str, int]]:
    """The median time, and the counts of the summary line."""
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        times.append(time.perf_counter() - start)
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    counts = {key: int(value) for key, value in re.findall(r"(\w+)=(\d+)", done.stdout)}
    return statistics.median(times), counts


def row(what: str, figure: str, target: str, holds: bool) -> None:
    print(f"| {what} | {figure} | {target} | {'yes' if holds else 'NO'} |", flush=True)


def time_mmu(trace: Path) -> None:
    seconds, _ = measure("make", "-s", "refs", "REFS=041424342404142434", "TIMEOUT=60")
    row("`make refs`, a typed string", f"{seconds:.2f} s", "under 1 s", seconds < 1)
    seconds, counts = measure("make", "-s", "refs", f"FILE={trace}", "TIMEOUT=600")
    row(f"`make refs`, {counts['references']:,} references, {counts['faults']:,} faults",
        f"{seconds:.1f} s", "under 15 s a million", seconds < 15 * counts["references"] / 1e6)


def time_simulator(trace: Path) -> None:
    for policy, target in MILLIONS_A_SECOND.items():
        for frames in 100, 10_000:
            seconds, counts = measure("build/gcc-host/secondhand-sim", f"--file={trace}",
                                      f"--policy={policy}", f"--frames={frames}")
            rate = counts["references"] / seconds / 1e6
            row(f"`secondhand-sim`, `{policy}`, {frames:,} frames",
                f"{rate:.1f} million references a second", f"{target} million", rate >= target)


def main(arguments: list[str]) -> None:
    subprocess.run(["make", "-s", "all"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory(prefix="secondhand-") as scratch:
        trace = Path(arguments[0]).resolve() if arguments else Path(scratch, "trace.gz")
        if not arguments:
            write_trace(trace)
        print("| Command | Figure | Target | Holds |\n|---|---|---|---|")
        time_mmu(trace)
        time_simulator(trace)


if __name__ == "__main__":
    main(sys.argv[1:])
