"""The largest α: how many agents of some group, and of every group, can be served."""

from contextlib import suppress
from fractions import Fraction

from mmsopt.core.errors import OutOfBudget
from mmsopt.core.results import Alpha, EveryServed, OptimalMMS, SomeServed
from mmsopt.engines.problem import Source
from mmsopt.optima.service import Group, Service


def find_alpha(service: Service, beta: Fraction, optimum: OptimalMMS | None = None) -> Alpha:
    """Both readings of α. `optimum`, if λ* has been worked on, saves the questions it answers."""
    some = _some(service, beta, optimum)
    return Alpha(beta, some, _every(service, beta, some))


def _some(service: Service, beta: Fraction, optimum: OptimalMMS | None) -> SomeServed:
    active, idle, source = service.active, len(service.idle), service.source
    upper = len(active)
    if optimum is None:
        bundles = service.complete({}, active)
    else:
        bundles = [list(bundle) for bundle in optimum.allocation.bundles]
        if optimum.upper < beta:
            upper, source = upper - 1, Source(optimum.engine, optimum.basis)
    lower = len(service.served(bundles, beta))
    with suppress(OutOfBudget):
        count = upper  # nearly always all, or all but one, can be served
        while lower < upper:
            service.budget.report(f"some group: {lower + idle} to {upper + idle} agents")
            found, reason = service.ask(service.thresholds(active, beta), len(active) - count)
            if found is None:
                upper, source = count - 1, reason
            else:
                bundles, lower = found, len(service.served(found, beta))
            count = (lower + upper + 1) // 2
    allocation = service.allocation(bundles)
    return SomeServed(lower + idle, upper + idle, *source, service.instance.n, allocation)


def _every(service: Service, beta: Fraction, some: SomeServed) -> EveryServed:
    """One less than the smallest group that cannot be served, which has only active agents."""
    n, source = service.instance.n, Source(some.engine, some.basis)
    if some.lower == n:
        return EveryServed(n, n, *source, n, None)
    for i in service.active:
        if sum(service.rows[i]) < beta * service.low[i]:
            return EveryServed(0, 0, *service.source, n, service.names([i]))
    lower = int(all(sum(service.rows[i]) >= beta * service.high[i] for i in service.active))
    if some.upper == n:
        return EveryServed(lower, n, *source, n, None)
    blocked = service.active[: some.upper - len(service.idle) + 1]
    witnessed = [set(service.served([list(b) for b in some.allocation.bundles], beta))]
    with suppress(OutOfBudget):
        while lower < len(blocked) - 1:
            service.budget.report(f"every group: trying groups of {len(blocked) - 1}")
            smaller = _blocked_group(service, beta, len(blocked) - 1, witnessed)
            if smaller is None:
                lower = len(blocked) - 1
            else:
                blocked, source = smaller
    return EveryServed(lower, len(blocked) - 1, *source, n, service.names(blocked))


def _blocked_group(
    service: Service, beta: Fraction, size: int, witnessed: list[set[int]]
) -> tuple[Group, Source] | None:
    for group in service.groups(size):
        if not any(served.issuperset(group) for served in witnessed):
            service.budget.check()
            # With an agent left out there is much to spare, so picking in turn is often enough.
            served = set(service.served(service.complete({}, group), beta))
            if not served.issuperset(group):
                found, source = service.ask(service.thresholds(group, beta))
                if found is None:
                    return group, source
                served = set(service.served(found, beta))
            if len(served) > size:
                witnessed.append(served)
    return None
