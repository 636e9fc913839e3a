"""The cover question: can each demand get a disjoint bundle that meets its threshold?"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mmsopt.core.errors import CheckFailed
from mmsopt.core.results import Basis

Bundle = list[int]


class Demand(NamedTuple):
    """A bundle worth at least `threshold` under `values`, one non-negative integer per good."""

    values: tuple[int, ...]
    threshold: int


class Source(NamedTuple):
    """Who vouches for a "no", and what it rests on."""

    engine: str
    basis: Basis

    def joined(self, later: "Source") -> "Source":
        """The source of a claim that needs both: a solver's word taints it."""
        return self if self.basis == "solver" else later


class Answer(NamedTuple):
    """One bundle per demand, which may leave goods over, or None if there is no cover."""

    bundles: list[Bundle] | None
    source: Source


def worth(values: Sequence[int], bundle: Iterable[int]) -> int:
    """The sum of `values` over a bundle."""
    return sum(map(values.__getitem__, bundle))


def check_cover(demands: Sequence[Demand], bundles: Sequence[Bundle], engine: str) -> None:
    """Recompute a claimed cover in integers; CheckFailed if it is not one."""
    used = [good for bundle in bundles for good in bundle]
    if (
        len(bundles) != len(demands)
        or len(set(used)) != len(used)
        or min(used, default=0) < 0
        or any(worth(d.values, b) < d.threshold for d, b in zip(demands, bundles, strict=True))
    ):
        raise CheckFailed(f"the {engine} engine returned bundles that do not meet the demands")


class Cover(NamedTuple):
    """A cover question with equal demands merged into types and equal goods into classes.

    `needs[t]` demands want `thresholds[t]` under `values[t]`, which has one value per class, capped
    at the threshold. There are `counts[c]` goods of class c. A *pattern* is a bundle as a tuple of
    classes, with repeats.
    """

    values: tuple[tuple[int, ...], ...]
    thresholds: tuple[int, ...]
    needs: tuple[int, ...]
    counts: tuple[int, ...]


Pattern = tuple[int, ...]
# A solution of a Cover: one (type, pattern) for each demand.
Plan = list[tuple[int, Pattern]]


class Merged:
    """The Cover for some demands, and the way back from its solutions to bundles of goods.

    Goods that nobody values and demands that need nothing are left out. Classes come in falling
    order of their worth to the first type.
    """

    def __init__(self, demands: Sequence[Demand]) -> None:
        self._size = len(demands)
        types: dict[Demand, list[int]] = {}
        for index, demand in enumerate(demands):
            if demand.threshold > 0:
                types.setdefault(demand, []).append(index)
        capped = [[v if v < limit else limit for v in values] for values, limit in types]
        classes: dict[tuple[int, ...], list[int]] = {}
        for good, column in enumerate(zip(*capped, strict=True)):
            if any(column):
                classes.setdefault(column, []).append(good)
        columns = sorted(classes, reverse=True)
        self.members = list(types.values())
        self.goods = [classes[column] for column in columns]
        self.cover = Cover(
            values=tuple(tuple(column[t] for column in columns) for t in range(len(types))),
            thresholds=tuple(demand.threshold for demand in types),
            needs=tuple(map(len, self.members)),
            counts=tuple(map(len, self.goods)),
        )

    def bundles(self, plan: Plan) -> list[Bundle]:
        """One bundle for each original demand."""
        members = [list(indices) for indices in self.members]
        goods = [list(indices) for indices in self.goods]
        bundles: list[Bundle] = [[] for _ in range(self._size)]
        for kind, pattern in plan:
            bundles[members[kind].pop()] = [goods[c].pop() for c in pattern]
        return bundles
