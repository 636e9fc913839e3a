"""((n − 1)/n, β)-MMS with β = min(1, (n + 2)/(2(n − 1))): normalization, then EFX."""

from fractions import Fraction

from mmsopt.algorithms.algorithm import Algorithm
from mmsopt.algorithms.blocks.envy_graph import envy_graph
from mmsopt.algorithms.blocks.normalization import Market, normalize
from mmsopt.algorithms.blocks.ordering import order, unorder
from mmsopt.algorithms.guarantee import Guarantee
from mmsopt.algorithms.run import Held, Run


def all_but_one(run: Run) -> Held:
    """The envy-graph algorithm on the normalized instance, without the agent left behind."""
    market = normalize(Market(run, order(run, run.selected)))
    envy_graph(market)
    return unorder(run, market.held)


def _aim(n: int) -> Guarantee:
    beta = Fraction(n + 2, 2 * (n - 1)) if n > 4 else Fraction(1)
    return Guarantee(Fraction(n - 1, n), beta, n, n)


ALGORITHM = Algorithm("all-but-one", all_but_one, _aim)
