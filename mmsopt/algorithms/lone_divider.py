"""(2/3, 1)-MMS for every n: the lone divider on the strongly normalized instance."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from mmsopt.algorithms.algorithm import Algorithm
from mmsopt.algorithms.blocks.bags import Divider
from mmsopt.algorithms.blocks.dividing import lone_divider_procedure
from mmsopt.algorithms.blocks.normalization import Market
from mmsopt.algorithms.blocks.ordering import unorder
from mmsopt.algorithms.guarantee import full_shares
from mmsopt.algorithms.run import Held, Run
from mmsopt.optima.normalization import StronglyNormalized

TWO_THIRDS = partial(full_shares, Fraction(2, 3))


def lone_divider(run: Run) -> Held:
    """This needs an exact MMS partition of each selected agent, so it is not polynomial."""
    shares = dict(
        zip(run.selected, run.shares.proved(run.k, run.selected, run.budget), strict=True)
    )
    if idle := [agent for agent, share in shares.items() if not share.lower]:
        run.note("zero share", f"A share of 0 is served by nothing: {run.names(*idle)}.")
    if not (group := [agent for agent, share in shares.items() if share.lower]):
        return {}
    normal = StronglyNormalized(run.instance, group, [shares[agent] for agent in group])
    run.note(
        "strong normalization",
        f"Each selected agent lowers her values until the {run.k} bundles of her MMS partition are "
        "worth 1 each, and ranks the goods; #j stands for her j-th best.",
    )
    market = Market(run, {agent: normal.integer_rows[i][0] for i, agent in enumerate(group)})
    partitions = dict(zip(group, normal.partitions, strict=True))
    lone_divider_procedure(
        market, group, lambda divider: divide(divider, partitions[divider.agent])
    )
    return unorder(run, market.held)


def divide(divider: Divider, partition: Sequence[Sequence[int]]) -> None:
    """Form n' bundles worth at least 1, given s surplus high-value goods and an MMS partition."""
    n, s = divider.wanted, len(divider.surplus)
    if s == 0:
        divider.bag_fill(n)
        return
    divider.pair(min(n, s))
    if s < n:
        divider.restricted_bag_fill(min(n - s, s), partition)
        if s < n - s:
            divider.bag_fill(n - 2 * s)


ALGORITHM = Algorithm("lone-divider", lone_divider, TWO_THIRDS)
