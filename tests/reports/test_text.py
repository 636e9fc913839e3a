import math
import random
from fractions import Fraction

import pytest

from mmsopt.reports.text import amount, readable, span


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (Fraction(39, 40), "39/40"),
        (math.inf, "inf"),
        (2**64, "18446744073709551616"),
        (1 - Fraction(32, 10**171), "1 − 3.2e-170"),
        (2 + Fraction(1, 3 * 10**6000), "2 + 3.3e-6001"),
        (Fraction(10**30 + 1, 3 * 10**30), "≈ 0.333333"),
        (Fraction(123456789 * 10**6000), "≈ 1.23457e6008"),
        (Fraction(1, 10**400), "≈ 1e-400"),
    ],
    ids=range(8),
)
def test_readable(value, shown):
    assert readable(value) == shown


def test_a_worth_is_a_decimal_only_where_that_is_exact():
    assert [amount(Fraction(x)) for x in ("12.5", "1/3", "1200")] == ["12.5", "1/3", "1200"]


def test_rounded_bounds_stay_true():
    rng = random.Random(1)
    for _ in range(300):
        lower = Fraction(rng.getrandbits(rng.choice([8, 200])), 1 + rng.getrandbits(100))
        upper = lower + Fraction(1, 1 + rng.getrandbits(rng.choice([2, 40, 300])))
        low, high = map(Fraction, span(lower, upper).split(" to "))
        assert low <= lower < upper <= high
