"""The faults of `adaptive` and of Clock, from the simulator."""

import csv
import functools
import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from launcher import HOST_FAILED, Error
from launcher.build import Build

LOOPS = 100


class Contest(NamedTuple):
    name: str
    frames: int
    clock: int
    adaptive: int

    @property
    def ratio(self) -> float:
        return self.adaptive / self.clock


@functools.cache
def _simulator() -> str:
    return str(Build().ensure("simulator").simulator)


def _faults(trace: Path, frames: int, policy: str) -> int:
    command = [_simulator(), f"--file={trace}", f"--frames={frames}", f"--policy={policy}",
               "--format=summary"]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    faults = re.search(r"\bfaults=(\d+)", done.stdout)
    if done.returncode != 0 or not faults:
        raise Error(f"the simulator failed on {trace}:\n{done.stderr}", HOST_FAILED)
    return int(faults[1])


def _contest(name: str, trace: Path, frames: int) -> Contest:
    return Contest(name, frames, *(_faults(trace, frames, p) for p in ("clock", "adaptive")))


def on_traces(folder: Path) -> list[Contest]:
    """Each `file` at each number of `frames` that the folder's expected.csv lists."""
    with open(folder / "expected.csv", newline="") as table:
        try:
            cases = {(row["file"], int(row["frames"])) for row in csv.DictReader(table)}
        except (KeyError, TypeError, ValueError):
            raise Error(f"{table.name} needs a `file` and a number of `frames` a row") from None
    return [_contest(file.split(".")[0], folder / file, frames) for file, frames in sorted(cases)]


def on_loop(frames: int) -> Contest:
    """A loop over a quarter more pages than there are frames."""
    with tempfile.NamedTemporaryFile("w", prefix="secondhand-") as trace:
        trace.write("".join(f"{page}\n" for page in range(frames + frames // 4)) * LOOPS)
        trace.flush()
        return _contest(f"{LOOPS} loops over 1.25 x memory", Path(trace.name), frames)
