"""The interface that every engine implements."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from mmsopt.core.budget import Budget
from mmsopt.engines.problem import Answer, Demand, check_cover
from mmsopt.engines.share_bounds import ShareBounds


class Engine(ABC):
    """Answers cover questions. Every method raises OutOfBudget rather than guess."""

    name: str

    @abstractmethod
    def decide(self, demands: Sequence[Demand], budget: Budget) -> Answer:
        """Find a cover or show that there is none. A threshold may be 0; goods may be none."""

    def cover(self, demands: Sequence[Demand], budget: Budget) -> Answer:
        """`decide`, with the witness recomputed."""
        budget.check()
        answer = self.decide(demands, budget)
        if answer.bundles is not None:
            check_cover(demands, answer.bundles, self.name)
        return answer

    def tighten(self, bounds: ShareBounds, budget: Budget) -> None:  # noqa: B027
        """Improve a share's bounds by cheap means, before any share is searched in earnest."""

    def share(self, bounds: ShareBounds, budget: Budget) -> None:
        """Close a share's bounds. An engine overrides this where it can optimise directly.

        Thresholds are tried from the top, in growing steps, since few bundles fit a high one.
        """
        step = 0
        while not bounds.proved:
            threshold = max(bounds.upper - step, (bounds.lower + bounds.upper + 1) // 2)
            if not self.try_share(bounds, threshold, budget):
                step = 4 * step + 1
            elif not bounds.proved:
                self.try_share(bounds, bounds.lower + 1, budget)

    def try_share(self, bounds: ShareBounds, threshold: int, budget: Budget) -> bool:
        """Ask whether the share reaches `threshold`, and record the answer in `bounds`."""
        bundles, source = self.cover(bounds.demands(threshold), budget)
        if bundles is None:
            bounds.cap(threshold - 1, source)
        else:
            bounds.offer(bundles)
        return bundles is not None
