"""What the families share: their source, their claims and the checks on ε."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from mmsopt.core.errors import InputError
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import exact_text, positive_rational

SOURCE = "Hosseini and Searns, Guaranteeing Maximin Shares: Some Agents Left Behind"


def small_number(given: object, default: Fraction, place: str) -> Fraction:
    """An ε: `given`, which must lie strictly between 0 and 1, or the default."""
    number = default if given is None else positive_rational(given, place)
    if number >= 1:
        raise InputError(f"{place}: must be below 1")
    return number


def family_member(
    name: str,
    rows: Sequence[Sequence[Fraction]],
    parameters: Mapping[str, Fraction | int],
    claims: Mapping[str, Fraction | int],
    goods: Sequence[str] | None = None,
) -> Instance:
    """The instance, with its parameters and the paper's claims (unchecked) as metadata."""
    if any(value < 0 for row in rows for value in row):
        raise InputError(f"{name}: ε or ε̃ is too large, and makes a value negative")
    metadata = {
        "name": name,
        "source": SOURCE,
        "parameters": _for_json(parameters),
        "claimed": _for_json(claims),
    }
    return Instance(rows, goods=goods, metadata=metadata)


def _for_json(numbers: Mapping[str, Fraction | int]) -> dict[str, int | str]:
    return {key: v if isinstance(v, int) else exact_text(v) for key, v in numbers.items()}
