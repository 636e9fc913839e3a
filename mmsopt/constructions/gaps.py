"""Instances of identical agents on which a simple method falls short."""

from fractions import Fraction

from mmsopt.constructions.family import family_member, small_number
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import whole_number

MAX_AGENTS = 500
_HUNDREDTH = Fraction(1, 100)


def poly_tightness(
    agents: int = 9, epsilon: object = None, tiny_epsilon: object = None
) -> Instance:
    """Every share is 1 − ε, but `lone-divider-poly` aims at 1 and can fill only three bags."""
    n = whole_number(agents, "agents", 4, MAX_AGENTS)
    eps = small_number(epsilon, Fraction(1, max(1000, 10 * n)), "epsilon")
    tiny = small_number(tiny_epsilon, eps**2 / 10, "tiny epsilon")
    half = Fraction(1, 2) - eps
    row = [1 - eps - tiny] * (n - 1) + [half, half, (n + 1) * eps] + [tiny] * (n - 1)
    return family_member(
        "poly-tightness",
        [(n, row)],
        {"agents": n, "epsilon": eps, "tiny_epsilon": tiny},
        {"share": 1 - eps},
    )


def bag_filling_gap(epsilon: object = None) -> Instance:
    """Nine agents with share 1, for whom plain bag-filling fills five bags where six are needed."""
    eps = small_number(epsilon, _HUNDREDTH, "epsilon")
    high = [1 - eps] * 5 + [1 - 5 * eps] + [Fraction(11, 20)] * 3
    row = high + [1 - value for value in reversed(high)]
    return family_member("bag-filling-gap", [(9, row)], {"epsilon": eps}, {"share": Fraction(1)})


def ef1_gap(epsilon: object = None) -> Instance:
    """Three agents with share 1, of whom round robin, though EF1, leaves one with under a half."""
    eps = small_number(epsilon, _HUNDREDTH, "epsilon")
    row = [1 - eps, 1 - eps, Fraction(2, 5), Fraction(2, 5), Fraction(1, 5), eps, eps]
    return family_member("ef1-gap", [(3, row)], {"epsilon": eps}, {"share": Fraction(1)})
