"""The state of one share computation: true at every moment, so work may stop at any."""

import heapq
from collections.abc import Sequence

from mmsopt.core.errors import CheckFailed
from mmsopt.engines.problem import Bundle, Demand, Source, worth


class ShareBounds:
    """`lower` ≤ MMSᵏ ≤ `upper` for integer values; the worst of `bundles` is worth `lower`.

    It starts from the greedy partition, and from the bound that the j best goods lie in at most j
    bundles, so that the others share the rest.
    """

    def __init__(self, values: tuple[int, ...], k: int, engine: str) -> None:
        self.values = values
        self.k = k
        self.order = sorted(range(len(values)), key=values.__getitem__, reverse=True)
        self.source = Source(engine, "exact")
        rest = sum(values)
        self.upper = rest // k
        for taken, good in enumerate(self.order[: k - 1], 1):
            rest -= values[good]
            self.upper = min(self.upper, rest // (k - taken))
        self.lower = -1
        self.bundles: list[Bundle] = []
        self.offer([])

    @property
    def proved(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper

    def demands(self, threshold: int) -> list[Demand]:
        """The cover question "is the share at least `threshold`?"."""
        return [Demand(self.values, threshold)] * self.k

    def offer(self, bundles: Sequence[Sequence[int]]) -> None:
        """Complete up to k disjoint bundles greedily, and keep the partition if it is better."""
        parts = [list(bundle) for bundle in bundles] + [[] for _ in range(self.k - len(bundles))]
        used = {good for part in parts for good in part}
        if len(parts) != self.k or len(used) != sum(map(len, parts)):
            raise CheckFailed("an engine returned bundles that are no partition")
        heap = [(worth(self.values, part), index) for index, part in enumerate(parts)]
        heapq.heapify(heap)
        for good in self.order:
            if good not in used:
                total, index = heap[0]
                parts[index].append(good)
                heapq.heapreplace(heap, (total + self.values[good], index))
        if heap[0][0] > self.lower:
            self.lower, self.bundles = heap[0][0], parts
            self._check()

    def cap(self, upper: int, source: Source) -> None:
        """Record that the share is at most `upper`."""
        if upper < self.upper:
            self.upper, self.source = upper, source
            self._check()

    def _check(self) -> None:
        if self.lower > self.upper:
            raise CheckFailed(f"a partition beats the upper bound from {self.source.engine}")
