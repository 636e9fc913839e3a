"""(2/3, 1)-MMS in polynomial time for n < 9: the lone divider on the normalized instance."""

from mmsopt.algorithms.algorithm import Algorithm
from mmsopt.algorithms.blocks.bags import Divider
from mmsopt.algorithms.blocks.dividing import lone_divider_procedure
from mmsopt.algorithms.blocks.normalization import Market, normalize
from mmsopt.algorithms.blocks.ordering import order, unorder
from mmsopt.algorithms.lone_divider import TWO_THIRDS
from mmsopt.algorithms.run import Held, Run


def lone_divider_poly(run: Run) -> Held:
    """With no MMS partition there are no remainder sets, so from 9 agents on it can get stuck."""
    market = normalize(Market(run, order(run, run.selected)))
    lone_divider_procedure(market, market.agents, divide)
    return unorder(run, market.held)


def divide(divider: Divider) -> None:
    """Form up to n' bundles worth at least 1, given s surplus high-value goods."""
    n, s = divider.wanted, len(divider.surplus)
    if s > 0:
        divider.pair(min(n, s))
    if s < n:
        divider.bag_fill(n - s)


ALGORITHM = Algorithm("lone-divider-poly", lone_divider_poly, TWO_THIRDS, guaranteed_below=9)
