"""Which machines are booted, and in what order."""

import dataclasses
import functools
import json
import os
import platform
from argparse import Namespace
from typing import Callable

from bench import FOLDER, SWAPPING, linux, machines, report, targets, traces
from bench.report import LARGE, SCALE, Results
from bench.samples import Series
from launcher import ROOT, Error, note, toolchain
from launcher.build import locked
from launcher.options import Options

Boot = Callable[[], str]


def _boots(args: Namespace) -> dict[str, Boot]:
    """By the name of the series that each adds to."""
    textbook = Options(timeout=args.timeout, qemuflags=args.qemuflags or [])
    tuned = dataclasses.replace(textbook, tuned=True, policy=args.policy, cluster=args.cluster)
    clock = dataclasses.replace(tuned, policy="clock")
    swapping = [name for name in args.workloads if name in SWAPPING]
    frames, large = args.frames, SCALE * args.frames
    choices = [  # series, the parts that need it, options, F, workloads
        ("tuned", {"tuned", "scale"}, tuned, frames, args.workloads),
        ("tuned" + LARGE, {"scale"}, tuned, large, swapping),
        ("clock", {"scale"}, clock, frames, swapping),
        ("clock" + LARGE, {"scale"}, clock, large, swapping),
        ("textbook", {"textbook", "textbook-scale"}, textbook, frames, swapping),
        ("textbook" + LARGE, {"textbook-scale"}, textbook, large, swapping),
    ]
    boots: dict[str, Boot] = {}
    if args.linux == "run" and "tuned" in args.parts:
        boots["linux"] = functools.partial(machines.run_linux, textbook, frames, args.workloads,
                                           *linux.prepare(args.linux_deb))
    for name, parts, options, size, workloads in choices:
        if workloads and parts & set(args.parts):
            boots[name] = functools.partial(machines.run_secondhand, options, size, workloads)
    return boots


def _run_machines(args: Namespace, results: Results) -> None:
    """Each round boots every configuration, so that a busy spell on the host slows them alike."""
    saved = FOLDER / f"linux-{args.frames}.json"
    if args.linux == "last":
        if not saved.exists():
            raise Error(f"LINUX=last: Linux has not yet run with F = {args.frames}")
        results.series["linux"] = Series(**json.loads(saved.read_text()))
        results.series["linux"].kernel += " (an earlier run)"
    boots = _boots(args)
    for repeat in range(1, args.repeats + 1):
        for name, boot in boots.items():
            note(f"round {repeat} of {args.repeats}: {name}")
            results.series.setdefault(name, Series()).add(boot())
            if name == "linux":
                saved.write_text(json.dumps(dataclasses.asdict(results.series[name])))


def _run_simulator(args: Namespace, results: Results) -> None:
    folder = args.traces or ROOT.parent / "shared/traces"
    if args.traces or folder.is_dir():
        note("simulating the traces")
        results.traces = traces.on_traces(folder)
    else:
        note("no traces to simulate: TRACES names a folder of them")
    results.loop = traces.on_loop(args.frames)


def _host() -> str:
    qemu = (toolchain.output_of([toolchain.qemu(), "--version"]) or "QEMU").splitlines()[0]
    return (f"{qemu}, without KVM, on {os.cpu_count()} {platform.machine()} cores; "
            f"load average {os.getloadavg()[0]:.1f} at the end.\n")


def run(args: Namespace) -> None:
    results = Results(args.frames)
    with locked(FOLDER):  # two at once would also spoil each other's times
        if "traces" in args.parts:
            _run_simulator(args, results)
        _run_machines(args, results)
    tables = [table for table in (*report.tables(results), targets.table(results)) if table.rows]
    markdown = "\n".join([_host(), *map(report.as_markdown, tables)])
    (FOLDER / "results.md").write_text(markdown)
    text = "\n".join([_host(), *map(report.as_text, tables)])
    print(markdown if args.format == "markdown" else text, end="")
