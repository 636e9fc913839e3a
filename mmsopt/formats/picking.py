"""Choosing some of the agents, or one of a file's sheets or entries."""

import csv
import re
from collections.abc import Iterable, Sequence

from mmsopt.core.errors import InputError
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import quoted
from mmsopt.formats.phrases import counted, some_of

_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


def choose(names: Sequence[object], wanted: str | int, option: str) -> int:
    """The index of the one that is wanted, by its name or else by its position from 1."""
    if isinstance(wanted, str) and (found := names.count(wanted)):
        if found > 1:
            raise InputError(f"--{option}: {found} are named {quoted(wanted)}; give a position")
        return names.index(wanted)
    if re.fullmatch("[0-9]{1,9}", str(wanted)) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    known = [name for name in names if name is not None]
    raise InputError(
        f"--{option}: {quoted(wanted)} is neither a position from 1 to {len(names):,} nor a name"
        + (f" ({some_of(known)})" if known else "")
    )


def picked_agents(instance: Instance, pick: str | Sequence[str | int]) -> list[int]:
    """The indices for "Ann,Bo" or "1-5,9" (positions from 1), or for a list of names or indices."""
    if isinstance(pick, str):
        try:
            words = [pick] if pick in instance.agents else next(csv.reader([pick]), [])
        except csv.Error as error:
            raise InputError(f"--pick: {error}") from None
        chosen = [index for word in words for index in _indices(instance, word.strip())]
    elif isinstance(pick, Iterable):
        chosen = [instance.agent_index(agent) for agent in pick]
    else:
        raise InputError(f'pick: expected text such as "1-5" or a list, not {quoted(pick)}')
    if not chosen:
        raise InputError("--pick: names no agent")
    seen = set()
    for index in chosen:
        if index in seen:
            raise InputError(f"--pick: {quoted(instance.agents[index])} is picked twice")
        seen.add(index)
    return chosen


def _indices(instance: Instance, word: str) -> Sequence[int]:
    match = _RANGE.fullmatch(word)
    if word in instance.agents or match is None or match[2] is None:
        return [choose(instance.agents, word, "pick")]
    if not 1 <= int(match[1]) <= int(match[2]) <= instance.n:
        raise InputError(f"--pick: {word} is not a range among {counted(instance.n, 'agent')}")
    return range(int(match[1]) - 1, int(match[2]))
