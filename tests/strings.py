"""Runs reference strings on both engines, for the tests of `refs`, `sim` and the policies."""

import json
import random
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from harness import Result, flags, run

DATA = Path(__file__).parent / "data"


def examples(name):
    return [json.loads(line) for line in (DATA / name).read_text(encoding="utf-8").splitlines()]


@dataclass
class Case:
    refs: str
    options: dict = field(default_factory=dict)  # as the keywords of harness.flags

    def flags(self):
        return flags(**{"format": "json", **self.options})


def call(simulator, *arguments, stdin=b""):
    """The search for leaks would triple the time of a short run, so it is left to the fuzzer."""
    done = subprocess.run([simulator, *arguments], input=stdin, capture_output=True, timeout=120,
                          env={"ASAN_OPTIONS": "detect_leaks=0"})
    return Result(done.returncode, done.stdout.decode(), done.stderr.decode())


def split_runs(output):
    """JSON output as a list of runs, each a pair of its steps and its summary."""
    runs, steps = [], []
    for item in map(json.loads, output.splitlines()):
        if "engine" in item:
            runs.append((steps, item))
            steps = []
        else:
            steps.append(item)
    assert not steps
    return runs


def on_model(simulator, case):
    [(steps, summary)] = split_runs(call(simulator, *case.flags(), case.refs).ok().stdout)
    assert summary["engine"] == "model"
    return steps, summary


def on_mmu(cases, folder, **machine):
    """Runs every case in one boot, with the guest's own parser."""
    lines, files = [], {}
    for case in cases:
        file = files.setdefault(case.refs, folder / f"string{len(files)}")
        file.write_text(case.refs)
        lines.append(" ".join(["refs", "--file", file.name, *(f"'{f}'" for f in case.flags())]))
    script = folder / "cases"
    script.write_text("\n".join(lines) + "\n")
    result = run("sh cases", files=[script, *files.values()], **machine).ok()
    runs = split_runs(result.output)
    assert [summary["engine"] for _, summary in runs] == ["mmu"] * len(cases)
    return runs


def random_case(seed, policy, length=60, frames=None, pins=True):
    """Locality, writes, and now and then pins, the other load bit and WSClock's corner values."""
    rng = random.Random(f"{policy} {seed}")
    frames = frames or 1 + seed % 7
    pages, writes = frames + rng.randint(1, 6), rng.choice([0.1, 0.4, 0.9])
    string = []
    for _ in range(length):
        string.append(rng.choice(string[-4:]) if string and rng.random() < 0.3
                      else rng.randrange(pages))
    options = dict(policy=policy, frames=frames, load_bit=rng.choice([1, 1, 0]),
                   tau=rng.choice([0, 1, 2, frames, 3 * frames]),
                   write_limit=rng.choice([0, 1, 2, 8]))
    if pins and frames > 1 and rng.random() < 0.4:
        used = sorted(set(string))
        chosen = rng.sample(used, rng.randint(1, min(frames - 1, len(used))))
        options["pin"] = ",".join(map(str, chosen))
    return Case(" ".join(f"{page}{'w' * (rng.random() < writes)}" for page in string), options)
