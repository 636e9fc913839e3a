"""Tests of an allocation: EF, EF1, EFX, proportionality and (α, β)-MMS."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from mmsopt.algorithms.guarantee import Guarantee
from mmsopt.core.allocation import Allocation
from mmsopt.core.results import Share


def is_envy_free(allocation: Allocation) -> bool:
    """EF: nobody prefers another's bundle."""
    return _no_envy_up_to(allocation, lambda values: 0)


def is_ef1(allocation: Allocation) -> bool:
    """EF1: nobody prefers another's bundle without its best good."""
    return _no_envy_up_to(allocation, max)


def is_efx(allocation: Allocation) -> bool:
    """EFX: nobody prefers another's bundle without any one good, even one worth nothing to her."""
    return _no_envy_up_to(allocation, min)


def is_proportional(allocation: Allocation) -> bool:
    """Whether each of the n agents gets at least 1/n of what all goods are worth to her."""
    instance = allocation.instance
    pairs = zip(allocation.utilities, instance.valuations, strict=True)
    return all(utility * instance.n >= sum(row) for utility, row in pairs)


FAIRNESS_TESTS = {"EF": is_envy_free, "EF1": is_ef1, "EFX": is_efx, "proportional": is_proportional}


def is_served(utility: Fraction, share: Share, beta: Fraction) -> bool | None:
    """Whether `utility` is at least β times the share; None if its bounds do not settle that."""
    if utility >= beta * share.upper:
        return True
    return False if utility < beta * share.lower else None


def is_alpha_beta_mms(
    allocation: Allocation,
    shares: Sequence[Share],
    guarantee: Guarantee,
    group: Sequence[int] | None = None,
) -> bool | None:
    """Whether the whole group is served or, without one, some ⌊αn⌋ agents are.

    None if the bounds on the shares do not settle it.
    """
    utilities = allocation.utilities
    agents = range(len(shares)) if group is None else group
    needed = guarantee.count if group is None else len(group)
    served = [is_served(utilities[agent], shares[agent], guarantee.beta) for agent in agents]
    if served.count(True) >= needed:
        return True
    return False if len(served) - served.count(False) < needed else None


def _no_envy_up_to(allocation: Allocation, forgiven: Callable[[list[int]], int]) -> bool:
    for (row, _), own in zip(allocation.instance.integer_rows, allocation.bundles, strict=True):
        mine = sum(row[good] for good in own)
        for bundle in filter(None, allocation.bundles):
            values = [row[good] for good in bundle]
            if mine < sum(values) - forgiven(values):
                return False
    return True
