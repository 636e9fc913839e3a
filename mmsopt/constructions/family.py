"""What the families share: their source, their claims and the checks on ε and size."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from mmsopt.core.errors import InputError
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import MAX_DIGITS, exact_text, positive_rational

MAX_DIGITS_IN_ALL = 20_000_000
SOURCE = "Hosseini and Searns, Guaranteeing Maximin Shares: Some Agents Left Behind"


def small_number(given: object, default: Fraction, place: str) -> Fraction:
    """An ε: `given`, which must lie strictly between 0 and 1, or the default."""
    number = default if given is None else positive_rational(given, place)
    if number >= 1:
        raise InputError(f"{place}: must be below 1")
    return number


def check_size(name: str, digits: float, values: int) -> None:
    """Refuse an instance whose file would be too large to read back."""
    if digits >= MAX_DIGITS or digits * values > MAX_DIGITS_IN_ALL:
        raise InputError(
            f"{name}: {values:,} values of up to {digits:,.0f} digits are past the limit of "
            f"{MAX_DIGITS:,} digits each and {MAX_DIGITS_IN_ALL:,} in all; take fewer agents or "
            "a larger ε"
        )


def family_member(
    name: str,
    groups: Sequence[tuple[int, Sequence[Fraction]]],
    parameters: Mapping[str, Fraction | int],
    claims: Mapping[str, Fraction | int],
    goods: Sequence[str] | None = None,
) -> Instance:
    """The instance of `groups`, each a number of agents and their values.

    Its metadata has the parameters and the paper's claims, unchecked.
    """
    rows = [row for size, row in groups for _ in range(size)]
    values = [value for _, row in groups for value in row]
    if any(value.numerator < 0 for value in values):
        raise InputError(f"{name}: an ε is too large, and makes a value negative")
    digits = math.log10(max(max(value.numerator, value.denominator) for value in values))
    check_size(name, digits, sum(map(len, rows)))
    metadata = {
        "name": name,
        "source": SOURCE,
        "parameters": _for_json(parameters),
        "claimed": _for_json(claims),
    }
    return Instance(rows, goods=goods, metadata=metadata)


def _for_json(numbers: Mapping[str, Fraction | int]) -> dict[str, int | str]:
    return {key: v if isinstance(v, int) else exact_text(v) for key, v in numbers.items()}
