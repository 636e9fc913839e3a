"""Choose disjoint bundles from a list, one for each demand, within a slack."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmsopt.core.budget import Budget
from mmsopt.engines.exact import packing_kernel as kernel
from mmsopt.engines.exact.compiled import Kernel
from mmsopt.engines.exact.race import GaveUp, Method
from mmsopt.engines.problem import Plan
from mmsopt.engines.window import Ints

ADVANCE = Kernel(kernel.advance)
MAX_SLACK = 1 << 44  # times the number of goods, this has to stay within 63 bits

_STEPS = 200_000
_STEPS_PER_MICROSECOND = 800
_MAX_STACK = 50_000_000


class Listing(NamedTuple):
    """Bundles as rows of classes padded with -1, equal classes side by side; types; costs."""

    members: Ints
    kinds: Ints
    costs: Ints


def listing_limit(goods: int, budget: Budget) -> int:
    """How many bundles may be listed: the tables built from them stay within the memory budget."""
    return min(1_000_000, budget.memory // (40 * (goods + 20)))


class Packing:
    """A depth-first search that branches on the good or type with the fewest bundles left.

    It finds every plan whose bundles' costs, with `waste` for each good left over, add up to at
    most `slack`. It may also find plans that leave too much over.
    """

    def __init__(
        self,
        listing: Listing,
        counts: Sequence[int],
        needs: Sequence[int],
        waste: Sequence[int],
        slack: int,
        budget: Budget,
    ) -> None:
        self._budget = budget
        order = np.lexsort(((listing.members >= 0).sum(axis=1), listing.costs))
        self._members = np.column_stack([listing.kinds + len(counts), listing.members])[order]
        self._costs = listing.costs[order]
        # The search starts from a root that discards an item which no bundle has.
        left = np.array([0, *counts, *needs])
        members = np.where(self._members < 0, -1, self._members + 1).astype(np.int32)
        first_bit = np.cumsum(left) - left + 1
        first_bit[0] = 0
        masks = _masks(members, first_bit, (int(left.sum()) + 1) // kernel.WORD + 1)
        size, depth = len(members), sum(needs) + len(counts) + 2
        self._state = np.array(
            [0, sum(needs), 0, 0, masks.shape[1], members.shape[1], 1 + len(counts)]
        )
        self._levels = np.zeros((depth, kernel.LEVEL_SIZE), np.int64)
        self._levels[0] = (0, size, 0, size, kernel.NOTHING, slack)
        stack = np.empty(min(size * (depth + 1), _MAX_STACK), np.int32)
        stack[:size] = np.arange(size)
        wastes = np.array([0, *[min(w, slack + 1) for w in waste], *[slack + 1] * len(needs)])
        gone, tally = np.zeros(masks.shape[1], np.int64), np.zeros_like(left)
        self._arrays = (
            *(self._state, self._levels.ravel(), stack, members.ravel(), masks.ravel()),
            *(self._costs, left, first_bit, wastes, gone, tally),
        )
        self._classes = len(counts)

    def next_plan(self) -> Method[Plan | None]:
        """The next plan, or None when there are no more."""
        while True:
            self._state[kernel.WORK] = _STEPS
            status = ADVANCE(self._budget, *self._arrays)
            yield 5 + (_STEPS - int(self._state[kernel.WORK])) // _STEPS_PER_MICROSECOND
            if status == kernel.EXHAUSTED:
                return None
            if status == kernel.OVERFLOW:
                raise GaveUp
            if status == kernel.FOUND:
                taken = self._path()[:, kernel.TAKEN]
                rows = self._members[taken[taken >= 0]].tolist()
                return [(r[0] - self._classes, tuple(c for c in r[1:] if c >= 0)) for r in rows]

    def raise_floor(self, floor: int) -> None:
        """From now on, seek only plans in which every bundle costs at least `floor`."""
        self._state[kernel.FLOOR] = floor
        path = self._path()
        taken = path[:, kernel.TAKEN]
        cheap = np.flatnonzero((taken >= 0) & (self._costs[taken] < floor))
        if len(cheap):  # leave the levels below the first bundle that is now too cheap
            path[cheap[0] + 1 :, kernel.CURSOR] = path[cheap[0] + 1 :, kernel.END]

    def _path(self) -> Ints:
        return self._levels[: self._state[kernel.DEPTH] + 1]


def _masks(members: np.ndarray, first_bit: Ints, words: int) -> Ints:
    masks = np.zeros((len(members), words), np.int64)
    copies, previous = np.zeros(len(members), np.int64), np.full(len(members), -1)
    for column in members.T:
        copies = np.where(column == previous, copies + 1, 0)
        rows = np.flatnonzero(column >= 0)
        bits = first_bit[column[rows]] + copies[rows]
        masks[rows, bits // kernel.WORD] |= 1 << bits % kernel.WORD
        previous = column
    return masks
