"""Scaling, valid reductions and normalization, on an ordered instance."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from mmsopt.algorithms.blocks.picking import Rows
from mmsopt.algorithms.run import Held, Run, ranks


class Market:
    """What is left of an ordered instance: `n` agents, of whom `agents` take part, and `goods`.

    It is scaled so that each agent's total is n, which makes her share at most 1. Values stay
    integers: the scaled value of a bundle is its sum in `rows` times `n` over her `totals` entry.
    """

    def __init__(self, run: Run, rows: Rows) -> None:
        self.run = run
        self.rows = rows
        self.agents = list(rows)
        self.goods = list(range(run.instance.m))
        self.n = run.k
        self.totals = {agent: sum(row) for agent, row in rows.items()}
        self.held: Held = {}

    def scaled(self, agent: int, bundle: Iterable[int]) -> Fraction:
        """The scaled value of a bundle, to an agent who values something."""
        return Fraction(self.worth(agent, bundle) * self.n, self.totals[agent])

    def worth(self, agent: int, bundle: Iterable[int]) -> int:
        """The value of a bundle before scaling."""
        return sum(map(self.rows[agent].__getitem__, bundle))

    def one(self, agent: int) -> int:
        """The least worth that is at least 1 after scaling."""
        return -(-self.totals[agent] // self.n)

    def accepts(self, agent: int, bundle: Iterable[int]) -> bool:
        """Whether the bundle is worth at least 1 to her."""
        return self.worth(agent, bundle) * self.n >= self.totals[agent]

    def is_high_value(self, agent: int, good: int) -> bool:
        """Whether the good is worth more than ½ to her."""
        return 2 * self.rows[agent][good] * self.n > self.totals[agent]

    def allocate(self, agent: int, bundle: list[int]) -> None:
        """The agent leaves with the bundle. The scale stays as it is."""
        self.held[agent] = bundle
        self.agents.remove(agent)
        taken = set(bundle)
        self.goods = [good for good in self.goods if good not in taken]

    def reduce(self, agent: int, bundle: list[int]) -> None:
        """A valid reduction: the agent leaves with the bundle, and the rest is scaled afresh."""
        if bundle:
            text = f"takes {ranks(bundle)}, worth at least 1/{self.n} of all that is left"
        else:
            text = "values nothing that is left, and is served by nothing"
        self.run.note("reduction", f"{self.run.names(agent)} {text}.")
        self.allocate(agent, bundle)
        self.n -= 1
        for other in self.agents:
            self.totals[other] -= self.worth(other, bundle)


def normalize(market: Market, may_reduce: Callable[[int], bool] = lambda agent: True) -> Market:
    """Apply valid reductions until g₁, and gₙ with gₙ₊₁, are worth less than 1 to all who may.

    A valid reduction lowers nobody's share. Earlier agents come first.
    """
    while reduction := _valid_reduction(market, filter(may_reduce, market.agents)):
        market.reduce(*reduction)
    return market


def _valid_reduction(market: Market, agents: Iterable[int]) -> tuple[int, list[int]] | None:
    bundles = [[], market.goods[:1], market.goods[market.n - 1 : market.n + 1]]
    for agent in agents:
        for bundle in bundles:
            if market.accepts(agent, bundle):
                return agent, bundle
    return None
