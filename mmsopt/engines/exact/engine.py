"""The exact engine."""

from collections.abc import Sequence

from mmsopt.core.budget import Budget
from mmsopt.engines.base import Engine
from mmsopt.engines.exact import subsets
from mmsopt.engines.exact.covers import Memory, decide_cover
from mmsopt.engines.exact.race import finish
from mmsopt.engines.exact.shares import close_share, tighten_share
from mmsopt.engines.problem import Answer, Demand, Merged, Source
from mmsopt.engines.share_bounds import ShareBounds


class ExactEngine(Engine):
    """Our own search. Every "no" rests on reasoning in integers."""

    name = "exact"
    _source = Source(name, "exact")

    def __init__(self) -> None:
        self._memory = Memory()

    def decide(self, demands: Sequence[Demand], budget: Budget) -> Answer:
        if demands and len(demands[0].values) <= subsets.MAX_GOODS:
            return Answer(subsets.cover_by_subsets(demands), self._source)
        merged = Merged(demands)
        plan = finish(decide_cover(merged.cover, budget, self._memory), budget)
        return Answer(None if plan is None else merged.bundles(plan), self._source)

    def tighten(self, bounds: ShareBounds, budget: Budget) -> None:
        finish(tighten_share(bounds, self._source, budget), budget)

    def share(self, bounds: ShareBounds, budget: Budget) -> None:
        finish(close_share(bounds, self._source, budget), budget)
