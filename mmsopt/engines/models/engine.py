"""An engine that puts each cover question to a solver, in the model that suits the question."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace

from mmsopt.core.budget import Budget
from mmsopt.core.errors import CheckFailed
from mmsopt.engines.base import Engine
from mmsopt.engines.models import process
from mmsopt.engines.models.balancing import balance
from mmsopt.engines.models.choice import choose_model
from mmsopt.engines.models.listing import Lister
from mmsopt.engines.models.model import Model, SafeRange, Slack
from mmsopt.engines.problem import Answer, Demand, Merged, Plan, Source
from mmsopt.engines.share_bounds import ShareBounds

Job = Callable[[], list[int] | None]

_EASY_VARIABLES = 200


class ModelEngine(Engine):
    """A solver's "yes" is recomputed, and it is given only programs within its `safe` range."""

    safe: SafeRange

    def __init__(self) -> None:
        self._lister = Lister()
        self._last_size = 0

    @abstractmethod
    def job(self, model: Model, budget: Budget) -> Job:
        """A picklable call that returns a solution of the program, or None if there is none."""

    def decide(self, demands: Sequence[Demand], budget: Budget) -> Answer:
        merged = Merged(demands)
        cover, exact = merged.cover, Source(self.name, "exact")
        if not cover.needs:
            return Answer(merged.bundles([]), exact)
        slack = Slack(cover)
        if slack.total < 0:
            return Answer(None, exact)
        model = choose_model(cover, slack, self.safe, self._lister, budget)
        self._last_size = len(model.program.upper)
        plan, source = self.solve(model, budget)
        return Answer(None if plan is None else merged.bundles(plan), source)

    def solve(self, model: Model, budget: Budget) -> tuple[Plan | None, Source]:
        """The plan behind a solution of the model, or None if it has none."""
        program, open_rows = model.program, []
        # Rows that the variables' bounds decide are settled here: they may be empty, or far out.
        for row in program.rows:
            budget.check()
            least, most = program.span(row)
            if not row.allows(min(max(least, row.bound), most)):
                return None, Source(self.name, "exact")
            if not (row.allows(least) and row.allows(most)):
                if not self.safe.admits(program, row):
                    raise CheckFailed(f"the model is too large for the {self.name} engine's range")
                open_rows.append(row)
        job = self.job(model._replace(program=replace(program, rows=open_rows)), budget)
        point = process.call(job, budget)
        if point is not None and not program.accepts(point):
            raise CheckFailed(f"the {self.name} engine's solver broke a constraint of its model")
        return None if point is None else model.plan(point), Source(self.name, "solver")

    def tighten(self, bounds: ShareBounds, budget: Budget) -> None:
        balance(bounds, budget)

    def share(self, bounds: ShareBounds, budget: Budget) -> None:
        """Come down from the upper bound until a partition is found, then climb from that.

        A model grows with the distance from the top, and its cost far faster. So the distance leaps
        while models are tiny, and creeps after that.
        """
        top, distance = bounds.upper, 0
        while not bounds.proved:
            if self.try_share(bounds, max(top - distance, bounds.lower + 1), budget):
                break
            growth = min(64, _EASY_VARIABLES // (self._last_size + 1))
            distance = max(distance * growth, distance * 3 // 2) + 1
        while not bounds.proved:
            if self.try_share(bounds, bounds.lower + 1, budget) and not bounds.proved:
                self.try_share(bounds, (bounds.lower + bounds.upper + 1) // 2, budget)
