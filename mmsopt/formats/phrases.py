"""Counts and lists of names, as notes and messages give them."""

from collections.abc import Sequence

from mmsopt.core.numbers import quoted


def counted(count: int, noun: str) -> str:
    """ "1 agent" or "2,876 agents"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: Sequence[object]) -> str:
    """The first few names, for a message."""
    return ", ".join(map(quoted, names[:4])) + (", …" if len(names) > 4 else "")
