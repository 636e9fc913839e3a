"""An upper bound on a share from how many goods the bundles can hold."""

from collections.abc import Sequence
from itertools import accumulate


def counting_bound(values: Sequence[int], k: int) -> int:
    """At least MMSᵏ, for values in falling order.

    Of the p best goods, with q, r = divmod(p, k), the k − r bundles that hold fewest hold at most
    q(k − r). Those bundles are worth no more than the q(k − r) best goods and all after the p-th.
    """
    prefix = [0, *accumulate(values)]
    total = prefix[-1]
    return min(
        (prefix[p // k * (k - p % k)] + total - prefix[p]) // (k - p % k)
        for p in range(len(prefix))
    )
