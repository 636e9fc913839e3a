"""The search for a refutation, in the checker's own terms and whichever engine said no.

Two strategies take turns with growing allowances, and keep what either has refuted. *Completing*
fixes one set of weights, gives away the heaviest good and fills its bundle in every way that the
slack allows. *Branching* takes fresh weights from the linear relaxation at every state.
"""

from collections.abc import Callable, Generator
from contextlib import suppress
from operator import mul
from typing import TYPE_CHECKING, NamedTuple

from mmsopt.core.budget import Budget
from mmsopt.engines.exact.completion import common_weights
from mmsopt.engines.exact.race import GaveUp
from mmsopt.engines.problem import Cover
from mmsopt.proofs.checker import Demand, State, Vector, light_bundles
from mmsopt.proofs.rounding import promising_divisors
from mmsopt.proofs.steps import Step, Steps

if TYPE_CHECKING:
    from mmsopt.proofs.pricing import Prices

# Work is counted in nominal microseconds, never by a clock, so a proof is reproducible.
_FIRST_ALLOWANCE = 100_000
_TRIAL = 20_000
_TICK = 2
_POLL = 4096

# A task yields the tasks it depends on, is sent their results, and returns the number of a step.
Task = Generator["Task", int, int]


class Coverable(Exception):
    """The demands can be met, so there is no refutation."""


class _Scale(NamedTuple):
    """Weights, with their number in the file, and a floor under them for each demand."""

    weights: Vector
    number: int
    floors: dict[Demand, int]

    def slack(self, state: State) -> int:
        floors = map(self.floors.__getitem__, state.demands)
        return int(sum(map(mul, self.weights, state.counts)) - sum(map(mul, floors, state.needs)))


class Prover:
    """Refutes states. The steps of all its refutations are in `steps`."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.steps = Steps()
        self._refuted: dict[State, int] = {}
        self._prices: dict[State, Prices] = {}
        self._spent = self._polled = self._limit = 0

    def refute(self, state: State) -> int:
        """The first step of a refutation. Raises Coverable or OutOfBudget if it finds none."""
        if (known := self._at_once(state)) is not None:
            return known
        scale, allowance = self._common_scale(state), _FIRST_ALLOWANCE
        self._prices.clear()
        while True:
            self.budget.check()
            for task in (self._complete(state, scale), self._branch(state, None)):
                with suppress(GaveUp):
                    return self._run(task, allowance)
            allowance *= 2

    def _run(self, task: Task, allowance: int) -> int:
        """Do a task without recursion, since a refutation may be thousands of steps deep."""
        outer, self._limit = self._limit, self._spent + allowance
        stack, result = [task], None
        try:
            while stack:
                try:
                    stack.append(stack[-1].send(result))
                    result = None
                except StopIteration as finished:
                    stack.pop()
                    result = finished.value
        finally:
            self._limit = outer
        return result

    def _spend(self, work: int = _TICK) -> None:
        self._spent += work
        if self._spent > self._polled:
            self._polled = self._spent + _POLL
            self.budget.check()
            if self._spent > self._limit:
                raise GaveUp

    def _charge(self, work: int) -> None:
        self._spent += work
        self.budget.check()

    def _record(self, state: State, step: Step) -> int:
        self._refuted[state] = number = self.steps.add(step)
        return number

    def _scale(self, state: State, weights, floors) -> _Scale:
        by_demand = dict(zip(state.demands, floors, strict=True))
        return _Scale(tuple(weights), self.steps.vector(weights), by_demand)

    def _common_scale(self, state: State) -> _Scale:
        return self._scale(state, *common_weights(_cover(state)))

    def _vectors(self, state: State, scale: _Scale) -> tuple[int, int]:
        return scale.number, self.steps.vector([scale.floors[d] for d in state.demands])

    def _weigh(self, state: State, scale: _Scale) -> int:
        return self._record(state, Step("weigh", self._vectors(state, scale)))

    def _starved(self, state: State) -> int | None:
        """A step that is known, or that shows that the demands of one kind alone ask too much."""
        if not state.demands:
            raise Coverable
        if state in self._refuted:
            return self._refuted[state]
        for demand, need in zip(state.demands, state.needs, strict=True):
            row, threshold = demand
            if sum(map(mul, row, state.counts)) < need * threshold:
                floors = [threshold if other == demand else 0 for other in state.demands]
                return self._weigh(state, self._scale(state, row, floors))
        return None

    def _at_once(self, state: State) -> int | None:
        """A refutation without cases."""
        if (known := self._starved(state)) is not None:
            return known
        for index in range(len(state.demands)):
            for divisor in promising_divisors(state, index):
                if (later := self._starved(state.rounded(index, divisor))) is not None:
                    return self._record(state, Step("round", (), (index, divisor), (later,)))
        return None

    def _complete(self, state: State, scale: _Scale) -> Task:
        self._spend(10 + len(state.counts) * len(state.demands) // 8)
        if state.demands and scale.slack(state) < 0:
            return self._weigh(state, scale)
        if (known := self._starved(state)) is not None:
            return known
        return (yield self._split(state, scale, lambda rest: self._complete(rest, scale)))

    def _split(self, state: State, scale: _Scale, refute: Callable[[State], Task]) -> Task:
        """Give away the heaviest good, and fill the bundle that it goes to."""
        valued = map(any, zip(*(row for row, _ in state.demands), strict=True))
        goods = [c for c, wanted in enumerate(valued) if wanted and state.counts[c]]
        good, later = max(goods, key=scale.weights.__getitem__), []
        for row, threshold in state.demands:
            if row[good]:
                given, rest = state.given(good, (row, threshold)), (row, threshold - row[good])
                later.append(
                    (yield self._fill(given, rest, scale, refute) if rest[1] > 0 else refute(given))
                )
        return self._record(state, Step("give", (), (good,), tuple(later)))

    def _fill(
        self, state: State, demand: Demand, scale: _Scale, refute: Callable[[State], Task]
    ) -> Task:
        if state in self._refuted:
            return self._refuted[state]
        others, bundles, later = state.after([], (demand, -1)), [], []
        room = scale.slack(others)
        for bundle in light_bundles(demand, state.counts, scale.weights, room, self._spend):
            bundles.append(bundle)
            later.append((yield refute(others.after(bundle))))
        vectors, index = self._vectors(others, scale), state.demands.index(demand)
        return self._record(state, Step("fill", vectors, (index,), tuple(later), tuple(bundles)))

    def _branch(self, state: State, parent: "Prices | None") -> Task:
        from mmsopt.proofs.pricing import price

        self._spend(100)
        if (known := self._starved(state)) is not None:
            return known
        fresh = state not in self._prices
        if fresh:
            cover = _cover(state)
            self._prices[state] = price(cover, common_weights(cover)[0], parent, self._charge)
        prices = self._prices[state]
        scale = self._scale(state, prices.weights, prices.floors)
        if fresh:
            with suppress(GaveUp):
                return self._run(self._complete(state, scale), _TRIAL)
        if max(state.needs) > 1:
            return (yield self._split(state, scale, lambda rest: self._branch(rest, prices)))
        later = []
        for demand in state.demands:
            if demand[0][prices.good]:
                later.append((yield self._branch(state.given(prices.good, demand), prices)))
        return self._record(state, Step("give", (), (prices.good,), tuple(later)))


def _cover(state: State) -> Cover:
    values = tuple(tuple([min(v, limit) for v in row]) for row, limit in state.demands)
    return Cover(values, tuple(limit for _, limit in state.demands), state.needs, state.counts)
