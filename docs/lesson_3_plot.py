#!/usr/bin/python3
"""Measures lesson 3's runs, prints them as CSV and draws lesson-3.svg. It needs matplotlib."""

import argparse
import re
import statistics
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

DOCS = Path(__file__).resolve().parent
FRAMES, DISK_IOPS, PAGES = 64, 100, 80
POLICIES = {  # the flags, the line and its colour
    "Clock": (["--policy=clock"], "o-", "#0072B2"),
    "WSClock": (["--policy=wsclock"], "s--", "#D55E00"),
}


class Run(NamedTuple):
    touches_per_second: float
    fault_rate: float


Results = dict[str, dict[int, list[Run]]]  # by policy, then by the number of processes


def measure(policy: str, processes: int, seconds: int, seed: int) -> Run:
    command = f"thrash -p hotcold -s {PAGES} -t {seconds} -j {processes} -r {seed}"
    output = subprocess.run(
        [str(DOCS.parent / "tools/secondhand"), "run", "--boot=direct", *POLICIES[policy][0],
         f"--frames={FRAMES}", f"--disk-iops={DISK_IOPS}", f"--timeout={seconds + 300}",
         f"--cmd={command}"], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if output.returncode != 0:
        raise SystemExit(f"`{command}` failed:\n{output.stdout}{output.stderr}")
    figures = dict(re.findall(r"(\w+)=([\d.]+)", output.stdout))
    return Run(*(float(figures[name]) for name in Run._fields))


def draw_panel(axes: Any, results: Results, field: str, label: str) -> None:
    """The median of each set of runs, with a bar from the least to the most."""
    for policy, by_count in results.items():
        _, style, colour = POLICIES[policy]
        values = [[getattr(run, field) for run in runs] for runs in by_count.values()]
        axes.plot(list(by_count), [statistics.median(v) for v in values], style, color=colour,
                  label=policy, linewidth=2)
        axes.vlines(list(by_count), list(map(min, values)), list(map(max, values)), color=colour)
        axes.set_xticks(list(by_count))
    axes.set(xlabel="processes", title=label, ylim=(0, None))
    axes.grid(color="0.88")


def draw(results: Results, file: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"font.size": 13, "svg.fonttype": "none", "svg.hashsalt": "lesson"})
    figure = Figure(figsize=(10, 4.4), constrained_layout=True)
    figure.suptitle(f"{PAGES} pages a process, {FRAMES} frames, {DISK_IOPS} disk commands a second")
    throughput, faults = figure.subplots(1, 2)
    draw_panel(throughput, results, "touches_per_second", "Touches a second, all processes")
    draw_panel(faults, results, "fault_rate", "Faults per touch")
    throughput.legend(frameon=False)
    figure.savefig(file, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--processes", type=int, nargs="+", default=[1, 2, 3, 4, 6, 8])
    parser.add_argument("--seconds", type=int, default=6, help="of touching, in each run")
    parser.add_argument("--runs", type=int, default=3, help="for each point")
    parser.add_argument("--jobs", type=int, default=3, help="runs at once: they wait for the disk")
    parser.add_argument("--out", type=Path, default=DOCS / "lesson-3.svg")
    args = parser.parse_args()
    results: Results = {policy: {count: [] for count in args.processes} for policy in POLICIES}
    print("policy,processes,touches_per_second,fault_rate")
    plan = [(policy, count, args.seconds, 100 * seed) for seed in range(1, args.runs + 1)
            for count in args.processes for policy in POLICIES]
    with ThreadPoolExecutor(args.jobs) as pool:
        for (policy, count, _, _), run in zip(plan, pool.map(lambda one: measure(*one), plan)):
            results[policy][count].append(run)
            print(policy, count, *run, sep=",", flush=True)
    draw(results, args.out)


if __name__ == "__main__":
    main()
