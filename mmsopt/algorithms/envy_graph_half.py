"""(1/2, 1)-MMS: a ½-MMS algorithm, run on half of the agents."""

from fractions import Fraction
from functools import partial

from mmsopt.algorithms.algorithm import Algorithm
from mmsopt.algorithms.blocks.envy_graph import envy_graph
from mmsopt.algorithms.blocks.normalization import Market
from mmsopt.algorithms.blocks.ordering import order, unorder
from mmsopt.algorithms.guarantee import full_shares
from mmsopt.algorithms.run import Held, Run


def envy_graph_half(run: Run) -> Held:
    """EFX gives at least half of the share with ⌊n/2⌋ bundles, which is twice that with n."""
    market = Market(run, order(run, run.selected))
    envy_graph(market)
    return unorder(run, market.held)


ALGORITHM = Algorithm("envy-graph-half", envy_graph_half, partial(full_shares, Fraction(1, 2)))
