"""The project's targets for speed and for choice of victims, and whether a run meets them."""

import operator
from statistics import geometric_mean
from typing import Iterator, NamedTuple

from bench import SWAPPING, WORKLOADS
from bench.report import LARGE, SCALE, TARGET_FRAMES, TARGET_REPEATS, Ratios, Results, Table

RELATIONS = {">=": operator.ge, "<=": operator.le}


class Target(NamedTuple):
    what: str
    figure: float
    relation: str
    bound: float
    complete: bool  # measured on all that the target is stated for

    def row(self) -> list[str]:
        verdict = "holds" if RELATIONS[self.relation](self.figure, self.bound) else "MISSED"
        return [self.what, f"{self.figure:.3f}", f"{self.relation} {self.bound:g}",
                verdict if self.complete else f"{verdict} (partial run)"]


def _worst(what: str, ratios: Ratios, relation: str, bound: float, complete: bool) -> Target:
    name = (min if relation == ">=" else max)(ratios, key=ratios.__getitem__)
    return Target(f"{what}, worst ({name})", ratios[name], relation, bound, complete)


def _is_complete(results: Results, workloads: tuple[str, ...], *names: str) -> bool:
    return results.frames == TARGET_FRAMES and all(
        len(results.series[name].samples.get(workload, [])) >= TARGET_REPEATS
        for name in names for workload in workloads)


def _against_linux(results: Results) -> Iterator[Target]:
    if speedups := results.speedups(WORKLOADS):
        complete = _is_complete(results, WORKLOADS, "tuned", "linux")
        yield _worst("Times faster than Linux", speedups, ">=", 3, complete)
    if speedups := results.speedups(SWAPPING):
        complete = _is_complete(results, SWAPPING, "tuned", "linux")
        yield Target("Times faster than Linux when swapping, geometric mean",
                     geometric_mean(speedups.values()), ">=", 10, complete)
        ours, theirs = (sum(results.series[name].median(w, "pages_in") for w in speedups)
                        for name in ("tuned", "linux"))
        yield Target("Pages read over Linux's, in total", ours / theirs, "<=", 0.80, complete)
        yield _worst("Pages read over Linux's", results.over_linux("pages_in", SWAPPING),
                     "<=", 1.05, complete)


def _against_itself(results: Results) -> Iterator[Target]:
    for name in results.series:
        if growth := results.growth(name):
            yield _worst(f"Time a page at {SCALE}F over that at F, {name}", growth, "<=", 1.5,
                         _is_complete(results, SWAPPING, name, name + LARGE))
    if overheads := results.textbook_overheads():
        yield _worst("Textbook's time a page over a bare DMA command's", overheads, "<=", 1.5,
                     _is_complete(results, SWAPPING, "textbook"))


def _against_clock(results: Results) -> Iterator[Target]:
    what = "Adaptive's faults over Clock's"
    if ratios := {f"{c.name}, {c.frames} frames": c.ratio for c in results.traces}:
        yield Target(f"{what}, geometric mean", geometric_mean(ratios.values()), "<=", 0.86, True)
        yield _worst(what, ratios, "<=", 1.05, True)
    if results.loop:
        yield Target(f"{what}, on the loop", results.loop.ratio, "<=", 0.30, True)


def table(results: Results) -> Table:
    targets = [*_against_linux(results), *_against_itself(results), *_against_clock(results)]
    return Table("Targets", ["Measure", "Figure", "Target", "Verdict"], [t.row() for t in targets])
