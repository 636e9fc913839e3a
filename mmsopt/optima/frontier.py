"""For each group size, the largest β at which some and every group can be served."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from mmsopt.core.errors import OutOfBudget
from mmsopt.core.numbers import Ratio
from mmsopt.core.results import FrontierPoint, GroupRatio, OptimalMMS
from mmsopt.engines.problem import Bundle
from mmsopt.optima.ratio import RatioSearch
from mmsopt.optima.service import Service


def find_frontier(service: Service, optimum: OptimalMMS) -> tuple[FrontierPoint, ...]:
    """The points for 1 to n agents, each found from the one for a group larger by one."""
    everyone = service.instance.agents
    some = every = GroupRatio(
        optimum.lower, optimum.upper, optimum.engine, optimum.basis, everyone, optimum.allocation
    )
    # The ratio that each agent would have with all goods.
    alone: dict[str, Ratio] = {
        name: Fraction(sum(row), low) if low else math.inf
        for name, row, low in zip(everyone, service.rows, service.low, strict=True)
    }
    points = [FrontierPoint(len(everyone), some, every)]
    for count in range(len(everyone) - 1, 0, -1):
        if service.budget.stopped:
            some, every = _unsearched(service, alone, some, every)
        else:
            some, every = _some(service, count, some), _every(service, count, every)
        points.append(FrontierPoint(count, some, every))
    return tuple(reversed(points))


def _unsearched(
    service: Service, alone: dict[str, Ratio], some: GroupRatio, every: GroupRatio
) -> tuple[GroupRatio, GroupRatio]:
    """Bounds at no cost for the next smaller groups: they can have what the larger ones have."""
    engine, basis = service.source
    best, worst = some.group[:-1], every.group[:-1]
    upper = sorted(alone.values())[-len(best)]
    return (
        GroupRatio(some.lower, upper, engine, basis, best, some.allocation),
        GroupRatio(
            every.lower, min(map(alone.__getitem__, worst)), engine, basis, worst, every.allocation
        ),
    )


def _some(service: Service, count: int, larger: GroupRatio) -> GroupRatio:
    """The best group takes in all agents with share 0 first."""
    idle = service.idle
    if count <= len(idle):
        group = service.names(idle[:count])
        return GroupRatio(math.inf, math.inf, *service.source, group, larger.allocation)
    search = RatioSearch(service, service.active, count - len(idle), _bundles(larger))
    with suppress(OutOfBudget):
        search.close()
    return _result(search, [*idle, *search.best_served()])


def _every(service: Service, count: int, larger: GroupRatio) -> GroupRatio:
    """The worst group takes in active agents first."""
    active = service.active
    if count >= len(active):
        return replace(larger, group=service.names([*active, *service.idle][:count]))
    worst = RatioSearch(service, active[:count], count)
    lower = larger.lower
    with suppress(OutOfBudget):
        worst.close()
        for group in service.groups(count):
            search = RatioSearch(service, group, count)
            if not search.reaches(worst.upper):
                worst = search
                worst.close()
        lower = worst.lower
    return replace(_result(worst, worst.group), lower=min(lower, worst.lower))


def _bundles(point: GroupRatio) -> list[Bundle]:
    return [list(bundle) for bundle in point.allocation.bundles]


def _result(search: RatioSearch, group: Sequence[int]) -> GroupRatio:
    service = search.service
    allocation = service.allocation(search.bundles)
    return GroupRatio(search.lower, search.upper, *search.source, service.names(group), allocation)
