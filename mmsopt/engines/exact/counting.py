"""An upper bound on a share from how many goods the bundles can hold."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from operator import neg


def counting_bound(values: Sequence[int], k: int, upper: int) -> int:
    """At least MMSᵏ and at most `upper`, which must be so too, for values in falling order.

    Of the p best goods, with q, r = divmod(p, k), the k − r bundles that hold fewest hold at most
    q(k − r). Those bundles are worth no more than the q(k − r) best goods and all after the p-th.
    Goods worth the bound would blunt that, so each is first set aside with one bundle.
    """
    while True:
        alone = min(k - 1, bisect_right(values, -upper, key=neg))
        values, k = values[alone:], k - alone
        prefix = [0, *accumulate(values)]
        for p, best in enumerate(prefix):
            poor = k - p % k
            upper = min(upper, (prefix[p // k * poor] + prefix[-1] - best) // poor)
        if k == 1 or not values or values[0] < upper:
            return upper
