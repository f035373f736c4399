"""The plot that `compare` draws."""

import itertools
import textwrap
import warnings
from pathlib import Path
from typing import Any

MARKERS = "osD^vP<X>*"  # so that lines can be told apart without colour
LOGARITHMIC_RATIO = 30  # of an axis's largest value to its smallest
TITLE_WIDTH = 72


def _plain(text: str) -> str:
    """The user's text on one line, with nothing that matplotlib or XML would act on."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    lines = textwrap.wrap(text, TITLE_WIDTH) or [""]
    return (lines[0] + (" ..." if lines[1:] else "")).replace("$", r"\$")


def _scale(axes: Any, name: str, values: list[int]) -> None:
    from matplotlib import ticker

    axis = getattr(axes, f"{name}axis")
    if max(values) > LOGARITHMIC_RATIO * min(values):
        axes.set(**{f"{name}scale": "log"})
        axis.set_minor_formatter(ticker.NullFormatter())
    else:
        axis.set_major_locator(ticker.MaxNLocator(integer=True))
        if name == "y":
            axes.set_ylim(bottom=0)
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.0f}"))


def _draw_lines(axes: Any, frames: list[int], faults: dict[str, list[int]]) -> None:
    """Policies often tie, so each has a smaller hollow marker than the one before."""
    others = [policy for policy in faults if policy != "opt"]
    for place, (policy, marker) in enumerate(zip(others, itertools.cycle(MARKERS))):
        axes.plot(frames, faults[policy], label=policy, linewidth=1.3, marker=marker,
                  markersize=9 - 5 * place / len(others), markerfacecolor="none",
                  markevery=max(1, len(frames) // 30))
    axes.plot(frames, faults["opt"], label="opt (the floor)", color="black", linewidth=2.2)


def draw(frames: list[int], faults: dict[str, list[int]], anomalies: list[tuple[str, int]],
         source: str, size: str, file: Path) -> None:
    """`faults` has a count for each of `frames`, and an anomaly is a policy and an index there."""
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.8), constrained_layout=True)
    axes = figure.add_subplot(xlabel="frames", ylabel="page faults")
    axes.set_title(f"{_plain(source)}\n{size}", fontsize=11)
    _draw_lines(axes, frames, faults)
    if anomalies:
        axes.plot([frames[i] for _, i in anomalies], [faults[p][i] for p, i in anomalies], "o",
                  markersize=17, markerfacecolor="none", markeredgewidth=1.6, color="crimson",
                  label="Belady's anomaly")
    _scale(axes, "x", frames)
    _scale(axes, "y", [count for counts in faults.values() for count in counts])
    bottom, top = axes.get_ylim()
    axes.fill_between(frames, bottom, faults["opt"], color="0.92", zorder=0)
    axes.set_ylim(bottom, top)
    axes.grid(color="0.85", linewidth=0.5)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, labelspacing=0.9)
    # Text stays text, so the reader's fonts draw it, and the same input gives the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "secondhand"}):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(file, format="svg", metadata={"Date": None})
