"""The solved-against-time plot."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.comparison import proof_times, runs_of
from benchmarks.contenders import CONTENDERS, OURS
from benchmarks.measuring import Record
from mmsopt.core.files import replacing


def draw(results: Record, path: Path) -> None:
    """Plot the shares that were given to every contender, if there are any."""
    cells = [cell for cell in results["cells"] if cell["task"] == "share"]
    given = {
        name: [r for cell in cells for r in runs_of(cell, name) if r["case"] in cell["compared"]]
        for name in CONTENDERS
    }
    given = {name: runs for name, runs in given.items() if runs}
    if not given:
        return
    limit = min(run["limit"] for runs in given.values() for run in runs)
    total = max(map(len, given.values()))
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    for name, runs in given.items():
        times = [seconds for seconds in proof_times(runs) if seconds <= limit]
        edges = [min(times, default=limit), *times, limit]
        solved = [*range(len(times) + 1), len(times)]
        axes.step(edges, solved, "-" if name in OURS else "--", where="post", label=name)
    axes.axhline(total, color="grey", linewidth=0.8)
    axes.set(xscale="log", xlabel="seconds per instance", ylabel=f"shares proved, of {total}")
    axes.set(xlim=(None, limit), ylim=(0, math.ceil(total * 1.04)))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=130)
