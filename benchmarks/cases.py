"""The instances of the benchmark: seeded ones, and those read from files."""

import json
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from mmsopt.core.errors import InputError
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import rational
from mmsopt.formats.reading import json_lines, parse

# One share of the only row; a full `certify` in a warm process; the whole `certify` command.
Task = Literal["share", "certify", "command"]


@dataclass(frozen=True)
class Case:
    """One question in integers, with the right shares and λ* where they are known."""

    name: str
    task: Task
    rows: tuple[tuple[int, ...], ...]
    k: int
    shares: tuple[Fraction, ...] = ()
    ratio: Fraction | None = None


def uniform(k: int, goods: int, top: int, count: int) -> list[Case]:
    """Shares of values drawn from 1 to `top`."""
    cases = []
    for index in range(count):
        rng = random.Random(f"{k} {goods} {top} {index}")
        values = tuple(rng.randint(1, top) for _ in range(goods))
        cases.append(Case(f"seed {index}", "share", (values,), k))
    return cases


def points(agents: int, goods: int, count: int) -> list[Case]:
    """Instances as on Spliddit: each agent spreads 1000 points, and gives some goods none."""
    cases = []
    for index in range(count):
        rng = random.Random(f"points {agents} {goods} {index}")
        rows = []
        for _ in range(agents):
            liked = rng.sample(range(goods), rng.randint(2 * goods // 3, goods))
            cuts = [0, *sorted(rng.sample(range(1, 1000), len(liked) - 1)), 1000]
            given = {good: cuts[i + 1] - cuts[i] for i, good in enumerate(liked)}
            rows.append(tuple(given.get(good, 0) for good in range(goods)))
        cases.append(Case(f"seed {index}", "certify", tuple(rows), agents))
    return cases


def groups(people: Instance, size: int, count: int) -> list[Case]:
    """Seeded groups of a survey's respondents."""
    if people.n < size:
        raise InputError(f"the survey has {people.n} respondents, too few for groups of {size}")
    rows = [row for row, _ in people.integer_rows]
    drawn = [random.Random(f"group {size} {index}").sample(rows, size) for index in range(count)]
    return [Case(f"group {i}", "certify", tuple(group), size) for i, group in enumerate(drawn)]


def shares_of(cases: Sequence[Case]) -> list[Case]:
    """Every agent's share, as a case of its own."""
    return [
        Case(f"{case.name}, agent {agent}", "share", (row,), case.k)
        for case in cases
        for agent, row in enumerate(case.rows, 1)
    ]


def from_instance(instance: Instance, name: str) -> Case:
    """A share if there is one agent and a `k`, else `certify`. Metadata may give the answers."""
    facts: Any = instance.metadata
    rows, units = zip(*instance.integer_rows, strict=True)
    known = facts.get("shares") if facts.get("share") is None else [facts["share"]]
    if known and len(known) != instance.n:
        raise InputError(f"{name}: has {len(known)} known shares for {instance.n} agents")
    shares = tuple(
        rational(share, name) / unit for share, unit in zip(known or (), units, strict=False)
    )
    ratio = None if facts.get("lambda") in (None, "inf") else rational(facts["lambda"], name)
    if instance.n == 1 and "k" in facts:
        return Case(name, "share", rows, instance.bundle_count(None), shares)
    return Case(name, "certify", rows, instance.n, shares, ratio)


def from_file(path: Path) -> list[Case]:
    """The entries of a JSON Lines file, or of a JSON list of such entries."""
    cases = []
    for number, text in _entries(path):
        instance = parse(text, f"{path}, entry {number}")
        cases.append(from_instance(instance, str(instance.metadata.get("name", f"entry {number}"))))
    return cases


def _entries(path: Path) -> Iterator[tuple[int, str | bytes]]:
    if path.suffix.lower() != ".json":
        return iter(json_lines(path))
    try:
        return enumerate(map(json.dumps, json.loads(path.read_bytes(), parse_float=str)), 1)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{path}: cannot be read as a JSON list: {error}") from None
