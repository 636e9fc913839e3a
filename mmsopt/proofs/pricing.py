"""Weights for a state from the linear relaxation. They only guide: the checker redoes the floors."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from mmsopt.engines.exact.relaxation import Column, Relaxation
from mmsopt.engines.problem import Cover, worth
from mmsopt.proofs.checker import State, Vector

_KEPT_COLUMNS = 150


class Prices(NamedTuple):
    """The best weights for a state, a good that the relaxation splits, and its useful bundles."""

    weights: list[int]
    floors: list[int]
    good: int
    bundles: list[tuple[Vector, Vector]]  # a demand's values, and a bundle


def price(
    cover: Cover, start: Sequence[int], parent: Prices | None, spend: Callable[[int], None]
) -> Prices:
    """Solve the relaxation, starting from what was found for a larger state if there is one."""
    if parent is None:
        relaxation = Relaxation(cover, start)
    else:
        relaxation = Relaxation(cover, parent.weights, _inherited(cover, parent))
    method = relaxation.solve()
    try:
        while True:
            spend(next(method))
    except StopIteration as finished:
        weights, floors, _ = finished.value
    columns = relaxation.columns
    amounts = relaxation.amounts.tolist()
    used = Counter[tuple[int, int]]()
    for (kind, pattern), amount in zip(columns, amounts, strict=False):
        if amount > 1e-6:
            for c in pattern:
                used[c, kind] += amount
    doubt = [0.0] * len(weights)
    for (c, _), amount in used.items():
        doubt[c] += amount % 1 * (1 - amount % 1)
    goods = [c for c, n in enumerate(cover.counts) if n and any(row[c] for row in cover.values)]
    good = max(goods, key=lambda c: (weights[c] + 1) * (doubt[c] + 0.01), default=0)
    columns = sorted(columns, key=lambda column: worth(weights, column[1]) - floors[column[0]])
    kept = [(cover.values[kind], pattern) for kind, pattern in columns[:_KEPT_COLUMNS]]
    return Prices(weights, floors, good, kept)


def _inherited(cover: Cover, parent: Prices) -> Iterator[Column]:
    for values, pattern in parent.bundles:
        left = tuple((Counter(pattern) & Counter({c: cover.counts[c] for c in pattern})).elements())
        for kind, row in enumerate(cover.values):
            if row == values and worth(row, left) >= cover.thresholds[kind]:
                yield kind, left
