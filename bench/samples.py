"""What the guests print, as numbers."""

import re
import statistics
from dataclasses import dataclass, field
from typing import Callable

Sample = dict[str, int]  # one run of one workload: its `result` line and any `bare` line before it
Measure = Callable[[Sample], float]


@dataclass
class Series:
    """All the runs of one configuration."""

    kernel: str = ""
    samples: dict[str, list[Sample]] = field(default_factory=dict)  # by workload

    def add(self, output: str) -> None:
        """Takes in what one boot printed."""
        sample: Sample = {}
        for line in output.splitlines():
            kind, _, rest = line.partition(" ")
            values = dict(re.findall(r"(\w+)=(\w+)", rest))
            if kind == "kernel":
                self.kernel = rest
            elif kind in ("bare", "result"):
                workload = values.pop("workload", "")
                sample.update({key: int(value) for key, value in values.items()})
                if kind == "result":
                    self.samples.setdefault(workload, []).append(sample)
                    sample = {}

    def median(self, workload: str, measure: "str | Measure") -> float:
        runs = self.samples[workload]
        return statistics.median(run[measure] if isinstance(measure, str) else measure(run)
                                 for run in runs)

    def overall_median(self, measure: Measure) -> float:
        return statistics.median(measure(run) for runs in self.samples.values() for run in runs)


def ns_per_page(sample: Sample) -> float:
    return sample["ns"] / (sample["pages_in"] + sample["pages_out"])


def bare_page_ns(sample: Sample, direction: str) -> float:
    """What one more page adds to a `read` or `write` command."""
    extra = sample[f"batch_{direction}_ns"] - sample[f"{direction}_ns"]
    return max(0, extra) / (sample["batch_pages"] - 1)


def _bare_transfer_ns(sample: Sample, direction: str, pages: int) -> float:
    commands = sample[f"{direction}s"]
    further_pages = max(0, pages - commands)
    return commands * sample[f"{direction}_ns"] + further_pages * bare_page_ns(sample, direction)


def bare_disk_ns(sample: Sample) -> float:
    """What the run's disk commands would take with no pager round them."""
    return (_bare_transfer_ns(sample, "read", sample["pages_in"])
            + _bare_transfer_ns(sample, "write", sample["pages_out"]))


def times_bare_disk(sample: Sample) -> float:
    return sample["ns"] / bare_disk_ns(sample)


def times_floor(sample: Sample) -> float:
    return sample["ns"] / (bare_disk_ns(sample) + sample["faults"] * sample["fault_ns"])
