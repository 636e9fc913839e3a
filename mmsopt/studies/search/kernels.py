"""Compiled loops that list shapes and propose allocations. Either may give up without harm."""

import numpy as np

from mmsopt.studies.search.jit import Floats, Ints, jit

_IMAGE_STEPS = 2_000_000


@jit
def has_smaller_image(cells: Ints, orders: Ints, k: int) -> bool:
    """Whether renaming bundles, and types by one of `orders`, makes the sorted cells smaller.

    It gives up with False on a very symmetric shape.
    """
    goods, types = cells.shape
    names = np.full((goods + 1, types, k), -1)  # at each depth, the bundles' new names
    named = np.zeros((goods + 1, types), np.int64)
    chosen = np.empty(goods + 1, np.int64)
    used = np.zeros(goods, np.bool_)
    steps = 0
    for order in orders:
        depth, chosen[0] = 0, -1
        while depth >= 0:
            chosen[depth] += 1
            good = chosen[depth]
            if good == goods:
                depth -= 1
                if depth >= 0:
                    used[chosen[depth]] = False
                continue
            steps += 1
            if steps > _IMAGE_STEPS:
                return False
            if used[good]:
                continue
            difference = 0
            for t in range(types):
                name = names[depth, t, cells[good, order[t]]]
                difference = (named[depth, t] if name < 0 else name) - cells[depth, t]
                if difference:
                    break
            if difference < 0:
                return True
            if difference == 0:
                for t in range(types):
                    for b in range(k):
                        names[depth + 1, t, b] = names[depth, t, b]
                    names[depth + 1, t, cells[good, order[t]]] = cells[depth, t]
                    named[depth + 1, t] = max(named[depth, t], cells[depth, t] + 1)
                used[good] = True
                depth += 1
                chosen[depth] = -1
    return False


@jit
def deal(values: Floats, kinds: Ints, target: float, steps: int) -> tuple[Ints, float]:
    """An owner for each good and the worst bundle's worth, which is -1 unless it reaches `target`.

    `values` has a row for each agent, best goods first. Agents of one kind are neighbours.
    """
    agents, goods = values.shape
    reach = np.zeros((goods + 1, agents + 1))  # what is left for each agent, and for the keenest
    for good in range(goods - 1, -1, -1):
        keenest = 0.0
        for i in range(agents):
            reach[good, i] = reach[good + 1, i] + values[i, good]
            keenest = max(keenest, values[i, good])
        reach[good, agents] = reach[good + 1, agents] + keenest
    loads = np.zeros((goods + 1, agents))
    owner = np.full(goods + 1, -1)
    depth = 0
    while depth >= 0 and steps > 0:
        steps -= 1
        missing = 0.0
        for i in range(agents):
            short = max(0.0, target - loads[depth, i])
            missing += short if short <= reach[depth, i] else np.inf
        if missing == 0:
            for good in range(depth, goods):
                owner[good] = loads[depth].argmin()
                loads[depth, owner[good]] += values[owner[good], good]
            return owner[:goods], loads[depth].min()
        i = owner[depth] + 1 if missing <= reach[depth, agents] else agents
        while i < agents and (
            loads[depth, i] >= target
            or (i > 0 and kinds[i] == kinds[i - 1] and loads[depth, i] == loads[depth, i - 1])
        ):
            i += 1
        if i == agents:
            depth -= 1
            continue
        owner[depth] = i
        for j in range(agents):
            loads[depth + 1, j] = loads[depth, j]
        loads[depth + 1, i] += values[i, depth]
        depth += 1
        owner[depth] = -1
    return owner[:goods], -1.0
