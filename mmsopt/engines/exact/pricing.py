"""The methods that rest on the bundle LP, put together for a cover and for a share."""

from collections.abc import Sequence

from mmsopt.core.budget import Budget
from mmsopt.engines.exact.branching import branch
from mmsopt.engines.exact.diving import dive
from mmsopt.engines.exact.listed import pack_listed
from mmsopt.engines.exact.race import GaveUp, Method, race
from mmsopt.engines.exact.relaxation import Column, Relaxation, Weights
from mmsopt.engines.problem import Cover, Merged, Plan, Source
from mmsopt.engines.share_bounds import ShareBounds

_FEW_BUNDLES = 30_000
_MANY_BUNDLES = 1_000_000


def list_cover(cover: Cover, guess: Sequence[int], budget: Budget) -> Method[Plan | None]:
    """A plan, or None, from the bundles within the slack of these weights; GaveUp if too many."""
    yield 1000
    relaxation = Relaxation(cover, guess)
    shift = max(0, max(guess).bit_length() - 32)
    weights = relaxation.weigh([weight >> shift for weight in guess])
    try:
        return (yield from pack_listed(relaxation, weights, _FEW_BUNDLES, budget))
    except GaveUp:
        yield _MANY_BUNDLES // 4
        return (yield from pack_listed(relaxation, weights, _MANY_BUNDLES, budget))


def price_cover(cover: Cover, start: Sequence[int], budget: Budget) -> Method[Plan | None]:
    """A plan, or None if there is none. `start` is a guess at good weights."""
    yield 3000
    relaxation = Relaxation(cover, start)
    weights = yield from relaxation.solve()
    assert weights is not None
    return (yield from _integral(relaxation, weights, budget))


def price_share(bounds: ShareBounds, source: Source, budget: Budget) -> Method[None]:
    """Lower the upper bound to the LP's, where the share nearly always is; then look for it."""
    bundles: list[list[int]] = []  # the last columns, by value
    step = 0
    while not bounds.proved:
        threshold = max(bounds.lower + 1, bounds.upper - step)
        merged = Merged(bounds.demands(threshold))
        values = merged.cover.values[0]
        start = values
        relaxation = Relaxation(merged.cover, start, _columns(bundles, values, threshold))
        yield 300 + 6 * len(bundles)
        weights = yield from relaxation.solve()
        assert weights is not None
        bundles = [[values[c] for c in pattern] for _, pattern in relaxation.columns]
        if weights.slack < 0:
            # The same weights refute every threshold whose bundles weigh over a k-th of all.
            total = weights.slack + bounds.k * weights.floors[0]
            refuted = relaxation.knapsacks[0].least_threshold_above(total // bounds.k)
            bounds.cap(min(threshold, refuted) - 1, source)
            step = 0
        else:
            plan = yield from _integral(relaxation, weights, budget)
            if plan is None:
                bounds.cap(threshold - 1, source)
                step = 2 * step + 1
            else:
                bounds.offer(merged.bundles(plan))
                step = (bounds.upper - bounds.lower) // 2


def _columns(bundles: list[list[int]], values: Sequence[int], threshold: int) -> list[Column]:
    """The columns of another threshold that meet this one, cut to minimal bundles."""
    classes = {value: c for c, value in enumerate(values)}
    columns = []
    for bundle in bundles:
        pattern, short = [], threshold
        for value in bundle:
            if short > 0 and min(value, threshold) in classes:
                pattern.append(classes[min(value, threshold)])
                short -= value
        if short <= 0:
            columns.append((0, tuple(pattern)))
    return columns


def _integral(relaxation: Relaxation, weights: Weights, budget: Budget) -> Method[Plan | None]:
    if weights.slack < 0:
        return None
    cover, columns = relaxation.cover, list(relaxation.columns)

    def branching() -> Method[Plan | None]:
        yield 20_000
        return (yield from branch(cover, weights.weights, columns, budget))

    alike = len(cover.needs) == 1
    entrants: list[tuple[float, Method[Plan | None]]] = [
        (1, dive(cover, relaxation, budget)),
        (0.5, list_cover(cover, weights.weights, budget)),
        (0.1 if alike else 1, branching()),
    ]
    return (yield from race(entrants))
