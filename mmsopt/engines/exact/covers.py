"""Which methods race on a cover question, and with what part of the work."""

from mmsopt.core.budget import Budget
from mmsopt.engines.exact.completion import Completion
from mmsopt.engines.exact.race import Method, race
from mmsopt.engines.problem import Cover, Plan

MAX_PRICED_GOODS = 2000  # beyond this a knapsack table is too coarse to bound anything

_HEAD_START = 2000  # of plain bundle completion, which needs neither numpy nor an LP
_TIGHT = 10**5  # a slack below this part of a demand is one that no LP can see


def decide_cover(cover: Cover, budget: Budget) -> Method[Plan | None]:
    """A plan, or None if there is none."""
    completion = Completion(cover)
    tight = completion.slack * _TIGHT < completion.floors[0]
    share = 20 if tight else 0.03
    return race([(share, completion.run()), (1, _guided(cover, int(_HEAD_START / share), budget))])


def _guided(cover: Cover, delay: int, budget: Budget) -> Method[Plan | None]:
    """The methods that start from the division with divisible goods."""
    yield delay
    from mmsopt.engines.exact.exchange import exchange
    from mmsopt.engines.exact.fractional import divide
    from mmsopt.engines.exact.pricing import list_cover, price_cover

    division = yield from divide(cover)
    completion = Completion(cover, division.prices)
    if completion.slack < 0:
        return None
    entrants: list[tuple[float, Method[Plan | None]]] = [
        (0.3, exchange(cover, division, budget.seed)),
        (0.03, completion.run()),
    ]
    if sum(cover.counts) <= MAX_PRICED_GOODS:
        entrants.append((1, list_cover(cover, completion.weights, budget)))
        entrants.append((1, price_cover(cover, completion.weights, budget)))
    return (yield from race(entrants))
