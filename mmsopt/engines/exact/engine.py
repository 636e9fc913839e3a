"""The exact engine."""

from collections.abc import Sequence

from mmsopt.core.budget import Budget
from mmsopt.engines.base import Engine
from mmsopt.engines.exact import subsets
from mmsopt.engines.exact.completion import Completion
from mmsopt.engines.problem import Answer, Demand, Merged, Source


class ExactEngine(Engine):
    """Our own search. Every "no" rests on reasoning in integers."""

    name = "exact"

    def decide(self, demands: Sequence[Demand], budget: Budget) -> Answer:
        source = Source(self.name, "exact")
        if demands and len(demands[0].values) <= subsets.MAX_GOODS:
            return Answer(subsets.cover_by_subsets(demands), source)
        merged = Merged(demands)
        plan = Completion(merged.cover, budget).run(1 << 62) if merged.cover.needs else []
        return Answer(None if plan is None else merged.bundles(plan), source)
