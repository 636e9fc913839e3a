"""An instance: agents, goods and additive valuations."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from mmsopt.core.display import Displayed
from mmsopt.core.errors import InputError
from mmsopt.core.numbers import exact_text, quoted, rational, to_integers, whole_number

MAX_BUNDLES = 100_000
MAX_CELLS = 10_000_000


@dataclass(frozen=True, init=False, repr=False)
class Instance(Displayed):
    """Non-negative rational values of `n` agents for `m` goods.

    `valuations` is a list of rows, `{agent: row}`, `{agent: {good: value}}` (a good that is left
    out is worth 0), a numpy array or a data frame. Agents are named a1, a2, … and goods g1, g2, …
    unless names are given. `notes` says what a reader skipped or assumed.
    """

    valuations: tuple[tuple[Fraction, ...], ...]
    agents: tuple[str, ...]
    goods: tuple[str, ...]
    metadata: Mapping[str, Any] = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)

    def __init__(
        self,
        valuations: Any,
        agents: Iterable[Any] | None = None,
        goods: Iterable[Any] | None = None,
        metadata: Mapping[str, Any] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        agent_names = None if agents is None else _names(agents, "agents")
        good_names = None if goods is None else _names(goods, "goods")
        rows, agent_names, good_names = _table(valuations, agent_names, good_names)
        if not rows:
            raise InputError("valuations: there are no agents")
        if agent_names is None:
            agent_names = tuple(f"a{i + 1}" for i in range(len(rows)))
        if len(agent_names) != len(rows):
            raise InputError(f"agents: {len(agent_names)} names for {len(rows)} rows of values")
        lists = [
            _items(row, f"valuations, row {i + 1} (agent {quoted(agent_names[i])})")
            for i, row in enumerate(rows)
        ]
        if good_names is None:
            good_names = tuple(f"g{j + 1}" for j in range(len(lists[0])))
        _check_size(len(rows), len(good_names))
        exact = tuple(_row(row, i, agent_names[i], good_names) for i, row in enumerate(lists))
        object.__setattr__(self, "valuations", exact)
        object.__setattr__(self, "agents", agent_names)
        object.__setattr__(self, "goods", good_names)
        object.__setattr__(self, "metadata", dict(metadata or {}))
        object.__setattr__(self, "notes", tuple(notes))

    @property
    def n(self) -> int:
        """The number of agents."""
        return len(self.agents)

    @property
    def m(self) -> int:
        """The number of goods."""
        return len(self.goods)

    @cached_property
    def integer_rows(self) -> tuple[tuple[tuple[int, ...], Fraction], ...]:
        """For each agent, her values in the smallest integers and the worth of one unit."""
        return tuple(to_integers(row) for row in self.valuations)

    def value(self, agent: int, bundle: Iterable[int]) -> Fraction:
        """What the goods at the indices `bundle` are worth to the agent at index `agent`."""
        row, unit = self.integer_rows[agent]
        return sum(row[good] for good in bundle) * unit

    def agent_index(self, agent: str | int) -> int:
        """The index of an agent given by name, or by index from 0."""
        if not isinstance(agent, str):
            return whole_number(agent, "agent index", 0, self.n - 1)
        if agent not in self.agents:
            known = ", ".join(quoted(name) for name in self.agents[:8])
            more = ", …" if self.n > 8 else ""
            raise InputError(f"no agent is named {quoted(agent)}; the agents are {known}{more}")
        return self.agents.index(agent)

    def bundle_count(self, k: object) -> int:
        """The number of bundles that shares are taken over: `k`, or n where it is None.

        A single row of values may carry its own default as the metadata "k".
        """
        if k is None:
            k = self.metadata.get("k", 1) if self.n == 1 else self.n
        count = whole_number(k, "k", 1, MAX_BUNDLES)
        if count * self.n > MAX_CELLS:
            raise InputError(
                f"k: {count:,} bundles for each of {self.n:,} agents is past the limit of "
                f"{MAX_CELLS:,} in all"
            )
        return count

    def to_dict(self) -> dict[str, Any]:
        """Names and values for JSON. A value is a string unless a double holds it exactly."""
        return {
            "agents": list(self.agents),
            "goods": list(self.goods),
            "valuations": [
                [v.numerator if v.denominator == 1 and v < 2**53 else exact_text(v) for v in row]
                for row in self.valuations
            ],
        }

    def __repr__(self) -> str:
        return f"Instance({self.n} agents × {self.m} goods)"


def as_instance(source: Any) -> Instance:
    """`source` itself if it is an Instance, else the instance with these valuations."""
    if isinstance(source, Instance):
        return source
    if isinstance(source, Mapping) and "valuations" in source:
        return Instance(source["valuations"], source.get("agents"), source.get("goods"))
    return Instance(source)


Names = tuple[str, ...] | None


def _check_size(n: int, m: int) -> None:
    if n * m > MAX_CELLS:
        raise InputError(f"valuations: {n:,} × {m:,} is past the limit of {MAX_CELLS:,} values")


def _items(source: Any, place: str) -> list[Any]:
    if not isinstance(source, str | bytes | Mapping | Set):
        try:
            return list(source)
        except TypeError:
            pass
    raise InputError(f"{place}: expected a list, not {quoted(source)}")


def _names(source: Any, kind: str) -> tuple[str, ...]:
    first: dict[str, int] = {}
    for position, item in enumerate(_items(source, kind), 1):
        if item is None or isinstance(item, list | Mapping):
            raise InputError(f"{kind}, name {position}: expected text, not {quoted(item)}")
        name = str(item)
        if first.setdefault(name, position) != position:
            raise InputError(
                f"{kind}: the name {quoted(name)} is repeated, at {first[name]} and {position}"
            )
    return tuple(first)


def _table(source: Any, agents: Names, goods: Names) -> tuple[list[Any], Names, Names]:
    """Rows of raw values from any accepted form, with the names that the form carries."""
    if hasattr(source, "columns") and hasattr(source, "index"):
        # Column by column, since a float32 that is widened no longer spells 0.1.
        columns = [column.to_numpy() for _, column in source.items()]
        rows: list[Any] = [[column[i] for column in columns] for i in range(len(source))]
        return (
            rows,
            agents or _names(source.index, "agents"),
            goods or _names(source.columns, "goods"),
        )
    if isinstance(source, Mapping):
        keys = _names(list(source), "agents")
        by_agent = dict(zip(keys, source.values(), strict=True))
        if agents is not None and set(agents) != set(keys):
            odd = min(set(agents) ^ set(keys))
            raise InputError(f"agents: {quoted(odd)} is in only one of agents and valuations")
        agents = agents or keys
        rows = [by_agent[agent] for agent in agents]
    else:
        rows = _items(source, "valuations")
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        return rows, agents, goods
    named = [dict(zip(_names(list(row), "goods"), row.values(), strict=True)) for row in rows]
    seen = tuple(dict.fromkeys(good for row in named for good in row))
    if goods is not None and (unknown := set(seen) - set(goods)):
        raise InputError(f"valuations: the good {quoted(min(unknown))} is not listed in goods")
    goods = goods or seen
    _check_size(len(rows), len(goods))
    return [[row.get(good, 0) for good in goods] for row in named], agents, goods


def _row(row: list[Any], i: int, agent: str, goods: tuple[str, ...]) -> tuple[Fraction, ...]:
    place = f"valuations, row {i + 1} (agent {quoted(agent)})"
    if len(row) != len(goods):
        raise InputError(f"{place}: {len(row)} values where there are {len(goods)} goods")
    values = []
    for j, raw in enumerate(row):
        try:
            value = rational(raw, "")
            if value.numerator < 0:
                raise InputError(f": {quoted(raw)} is negative")
        except InputError as error:
            raise InputError(f"{place}, column {j + 1} (good {quoted(goods[j])}){error}") from None
        values.append(value)
    return tuple(values)
