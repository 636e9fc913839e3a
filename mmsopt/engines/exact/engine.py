"""The exact engine: which methods race on which question."""

from collections.abc import Sequence
from contextlib import suppress

from mmsopt.core.budget import Budget
from mmsopt.engines.base import Engine
from mmsopt.engines.exact import identical, subsets, widening
from mmsopt.engines.exact.counting import counting_bound
from mmsopt.engines.exact.covers import decide_cover
from mmsopt.engines.exact.race import GaveUp, Method, finish, race, within
from mmsopt.engines.exact.repair import Repair
from mmsopt.engines.problem import Answer, Demand, Merged, Source
from mmsopt.engines.share_bounds import ShareBounds

_FEW_GOODS = 12  # bin completion ends sooner than any preparation would
_MAX_PRICED_GOODS = 2000
_PRICING_START = 5000
_FINE_CELLS = 6_000_000


class ExactEngine(Engine):
    """Our own search. Every "no" rests on reasoning in integers."""

    name = "exact"
    _source = Source(name, "exact")

    def decide(self, demands: Sequence[Demand], budget: Budget) -> Answer:
        if demands and len(demands[0].values) <= subsets.MAX_GOODS:
            return Answer(subsets.cover_by_subsets(demands), self._source)
        merged = Merged(demands)
        cover = merged.cover
        plan = finish(decide_cover(cover, budget), budget) if cover.needs else []
        return Answer(None if plan is None else merged.bundles(plan), self._source)

    def tighten(self, bounds: ShareBounds, budget: Budget) -> None:
        if len(bounds.values) > _FEW_GOODS:
            falling = [bounds.values[good] for good in bounds.order]
            bounds.cap(counting_bound(falling, bounds.k), self._source)
            with suppress(GaveUp):
                descent = Repair(bounds, budget.seed).descend()
                finish(within(descent, 2000 + 100 * len(falling)), budget)

    def share(self, bounds: ShareBounds, budget: Budget) -> None:
        finish(race(self._share_methods(bounds, budget)), budget)

    def _share_methods(
        self, bounds: ShareBounds, budget: Budget
    ) -> list[tuple[float, Method[None]]]:
        source = self._source
        goods = sum(value > 0 for value in bounds.values)

        def pricing() -> Method[None]:
            yield _PRICING_START
            from mmsopt.engines.exact.pricing import price_share

            yield from price_share(bounds, source, budget)

        def repairing() -> Method[None]:
            yield 100
            yield from Repair(bounds, budget.seed + 1).persist()

        small = bounds.upper * goods <= _FINE_CELLS
        per_bundle = goods / bounds.k
        methods: list[tuple[float, Method[None]]] = []
        if goods <= identical.MAX_GOODS:
            methods.append((0.3, identical.complete_bins(bounds, source, budget)))
            methods.append((0.1, identical.try_upper_bound(bounds, source, budget)))
        methods.append((1 if per_bundle > 4 else 0.2, repairing()))
        if goods <= widening.MAX_GOODS:
            methods.append((0.3 if small else 3, widening.widen(bounds, source, budget)))
        methods.append((2 if small else 0.1, pricing()))
        return methods
