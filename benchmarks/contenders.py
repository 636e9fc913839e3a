"""Our engines and the peers. Each answers a case in a process of its own, and is timed there."""

import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path

import mmsopt
from benchmarks.cases import Case

Bundles = Sequence[Sequence[int]]
Rows = Sequence[Sequence[int]]
# Maximises the least worth over weight of one bundle per row, within the seconds given. It returns
# the bundles if it calls them optimal.
MaxMin = Callable[[Rows, Sequence[int], float], Bundles | None]


@dataclass(frozen=True)
class Answer:
    """What a contender says. A peer states no numbers: it claims that its witnesses are optimal."""

    proved: bool
    partitions: Sequence[Bundles] = ()
    allocation: Bundles | None = None
    shares: Sequence[tuple[Fraction | int, Fraction | float]] | None = None
    ratio: Fraction | float | None = None


def _ours(engine: str, case: Case, limit: float) -> Answer:
    if case.task == "command":
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "instance.json")
            path.write_text(json.dumps(case.rows))
            return _python("-m", "mmsopt", "certify", str(path))
    if case.task == "share":
        share = mmsopt.maximin_share(case.rows[0], case.k, engine=engine, time_limit=limit)
        return Answer(share.proved, [share.bundles], shares=[(share.lower, share.upper)])
    result = mmsopt.certify(case.rows, case.k, engine=engine, time_limit=limit)
    return Answer(
        result.status == "optimal",
        [share.bundles for share in result.shares],
        result.optimal_mms.allocation.bundles,
        [(share.lower, share.upper) for share in result.shares],
        result.optimal_mms.value,
    )


def _python(*arguments: str) -> Answer:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return Answer(True)


def _peer(solve: MaxMin, case: Case, limit: float) -> Answer:
    """The shares and, for `certify`, λ*. A peer is spared the rest of a certificate."""
    if case.task == "command":
        return _python("-c", "import ortools.sat.python.cp_model")
    deadline = time.monotonic() + limit
    partitions, shares = {}, {}
    for row in dict.fromkeys(case.rows):
        bundles = solve([row] * case.k, [1] * case.k, max(0.01, deadline - time.monotonic()))
        if bundles is None:
            return Answer(False)
        partitions[row] = bundles
        shares[row] = min(sum(row[good] for good in bundle) for bundle in bundles)
    allocation = None
    if case.task == "certify":
        weights = [shares[row] for row in case.rows]
        allocation = solve(case.rows, weights, max(0.01, deadline - time.monotonic()))
        if allocation is None:
            return Answer(False)
    return Answer(True, [partitions[row] for row in case.rows], allocation)


def _plain_cpsat(rows: Rows, weights: Sequence[int], seconds: float) -> Bundles | None:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    gives = [[model.new_bool_var("") for _ in row] for row in rows]
    for column in zip(*gives, strict=True):
        model.add_exactly_one(column)
    scale = max(weights) ** 2  # two different ratios are at least 1/scale apart
    most = min((scale * sum(r) // w for r, w in zip(rows, weights, strict=True) if w), default=0)
    least = model.new_int_var(0, most, "")
    for given, row, weight in zip(gives, rows, weights, strict=True):
        model.add(scale * cp_model.LinearExpr.weighted_sum(given, row) >= weight * least)
    model.maximize(least)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    if status in (cp_model.FEASIBLE, cp_model.UNKNOWN):
        return None
    if status != cp_model.OPTIMAL:
        raise RuntimeError(solver.status_name(status))
    return [[good for good, x in enumerate(given) if solver.value(x)] for given in gives]


def _plain_highs(rows: Rows, weights: Sequence[int], seconds: float) -> Bundles | None:
    import highspy

    model = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", seconds)
    gives = [model.addBinaries(len(row)) for row in rows]
    least = model.addVariable(0, math.inf if any(weights) else 0)
    for column in zip(*gives, strict=True):
        model.addConstr(model.qsum(column) == 1)
    for given, row, weight in zip(gives, rows, weights, strict=True):
        worth = model.qsum(float(value) * x for value, x in zip(row, given, strict=True))
        model.addConstr(worth >= float(weight) * least)
    model.maximize(least)
    status = model.getModelStatus()
    if status == highspy.HighsModelStatus.kTimeLimit:
        return None
    if status != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(model.modelStatusToString(status))
    return [[good for good, x in enumerate(model.vals(given)) if x > 0.5] for given in gives]


def _prtpy(algorithm: str, rows: Rows, _: Sequence[int], seconds: float) -> Bundles | None:
    import prtpy  # type: ignore[import-untyped]

    deadline = time.monotonic() + seconds
    try:
        bundles: Bundles = prtpy.partition(
            getattr(prtpy.partitioning, algorithm),
            len(rows),
            dict(enumerate(rows[0])),
            objective=prtpy.obj.MaximizeSmallestSum,
            time_limit=seconds,
        )
    except (ValueError, TypeError):  # which is how it says that it has no answer in time
        if time.monotonic() < deadline - 0.1 * seconds:
            raise
        return None
    return bundles if time.monotonic() < deadline else None


@dataclass(frozen=True)
class Contender:
    """`answer` takes a case of one of the `tasks` and a time limit. It needs the module `needs`."""

    answer: Callable[[Case, float], Answer]
    tasks: tuple[str, ...] = ("share", "certify")
    needs: str = "mmsopt"


_ALL_TASKS = ("share", "certify", "command")
OURS = {
    "auto": Contender(partial(_ours, "auto"), _ALL_TASKS),
    **{name: Contender(partial(_ours, name)) for name in ("exact", "cpsat", "milp")},
}
PEERS = {
    "plain-cpsat": Contender(partial(_peer, _plain_cpsat), _ALL_TASKS),
    "plain-highs": Contender(partial(_peer, _plain_highs)),
    "prtpy-greedy": Contender(partial(_peer, partial(_prtpy, "cg")), ("share",), "prtpy"),
    "prtpy-ilp": Contender(partial(_peer, partial(_prtpy, "ilp")), ("share",), "prtpy"),
}
CONTENDERS = OURS | PEERS
