"""The same job on all three engines, with their answers compared."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

from mmsopt.core.budget import Budget
from mmsopt.core.errors import CheckFailed
from mmsopt.core.numbers import Ratio, exact_text
from mmsopt.core.results import Certificate, ShareTable
from mmsopt.engines.base import Engine
from mmsopt.engines.registry import INDEPENDENT_ENGINES, get_engine

Result = TypeVar("Result", bound=ShareTable)


def run_on_engines(
    job: Callable[[Engine, Budget], Result],
    budget: Budget,
    engine: str = "auto",
    solver: str | None = None,
    cross_check: bool = False,
) -> Result:
    """The job's result on the named engine. `cross_check` runs all three, and holds them equal.

    Each of the three gets an equal part of the time that is left. The result is that of the named
    engine, or of another that proved more. CheckFailed if two answers exclude each other.
    """
    if not cross_check:
        return job(get_engine(engine, solver), budget)
    get_engine(engine)  # refuses an unknown name
    engines = [get_engine(name, solver if name == "milp" else None) for name in INDEPENDENT_ENGINES]
    results = {}
    for done, each in enumerate(engines):
        results[each.name] = job(each, budget.portion(budget.remaining() / (len(engines) - done)))
    for (one, first), (other, second) in combinations(results.items(), 2):
        for (what, *a), (_, *b) in zip(_quantities(first), _quantities(second), strict=True):
            if max(a[0], b[0]) > min(a[1], b[1]):
                raise CheckFailed(
                    f"engines disagree on {what}: {one} says {_span(*a)}, {other} says {_span(*b)}"
                )
    best = min(results, key=lambda name: (results[name].status != "optimal", name != engine))
    return replace(
        results[best],
        stopped=budget.stopped or next((r.stopped for r in results.values() if r.stopped), None),
        cross_check=tuple((name, result.status) for name, result in results.items()),
    )


def _quantities(result: ShareTable) -> Iterator[tuple[str, Ratio, Ratio]]:
    for share in result.shares:
        yield f"the share of {share.agent}", share.lower, share.upper
    if isinstance(result, Certificate):
        optimum, alpha = result.optimal_mms, result.alpha
        yield "λ*", optimum.lower, optimum.upper
        served = optimum.served_at_optimum
        yield "served at optimum", served or 0, result.instance.n if served is None else served
        yield "the most agents served", alpha.some.lower, alpha.some.upper
        yield "the size at which every group is served", alpha.every.lower, alpha.every.upper
        for point in result.frontier or ():
            yield f"the frontier for some {point.count}", point.some.lower, point.some.upper
            yield f"the frontier for every {point.count}", point.every.lower, point.every.upper


def _span(lower: Ratio, upper: Ratio) -> str:
    return exact_text(lower) if lower == upper else f"{exact_text(lower)} to {exact_text(upper)}"
