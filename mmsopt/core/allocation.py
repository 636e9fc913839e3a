"""An allocation of all goods, checked when it is made."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from mmsopt.core.display import Displayed
from mmsopt.core.errors import CheckFailed
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import quoted

Bundles = tuple[tuple[int, ...], ...]


def checked_partition(instance: Instance, bundles: Iterable[Iterable[int]], size: int) -> Bundles:
    """`bundles`, each sorted; CheckFailed unless they are `size` and hold each good once."""
    parts = tuple(tuple(sorted(bundle)) for bundle in bundles)
    if len(parts) != size:
        raise CheckFailed(f"there are {len(parts)} bundles, not {size}")
    seen = [False] * instance.m
    for bundle in parts:
        for good in bundle:
            if not 0 <= good < len(seen):
                raise CheckFailed(f"there is no good with index {good}")
            if seen[good]:
                raise CheckFailed(f"the good {quoted(instance.goods[good])} is handed out twice")
            seen[good] = True
    if not all(seen):
        missing = instance.goods[seen.index(False)]
        raise CheckFailed(f"the good {quoted(missing)} is not handed out")
    return parts


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Allocation(Displayed, Mapping[str, tuple[str, ...]]):
    """A mapping from each agent's name to her goods' names. `bundles` has the same by index."""

    instance: Instance
    bundles: Bundles

    def __init__(self, instance: Instance, bundles: Iterable[Iterable[int]]) -> None:
        object.__setattr__(self, "instance", instance)
        object.__setattr__(self, "bundles", checked_partition(instance, bundles, instance.n))

    @property
    def utilities(self) -> tuple[Fraction, ...]:
        """What each agent's bundle is worth to her."""
        return tuple(self.instance.value(i, bundle) for i, bundle in enumerate(self.bundles))

    def to_dict(self) -> dict[str, list[str]]:
        """The JSON form."""
        return {agent: list(goods) for agent, goods in self.items()}

    def __getitem__(self, agent: str) -> tuple[str, ...]:
        if agent not in self.instance.agents:
            raise KeyError(agent)
        bundle = self.bundles[self.instance.agents.index(agent)]
        return tuple(self.instance.goods[good] for good in bundle)

    def __iter__(self) -> Iterator[str]:
        return iter(self.instance.agents)

    def __len__(self) -> int:
        return self.instance.n

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return f"Allocation({self.to_dict()})"
