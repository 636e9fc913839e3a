"""All optima of an instance, from one engine."""

from dataclasses import replace
from fractions import Fraction

from mmsopt.core.budget import Budget
from mmsopt.core.instance import Instance
from mmsopt.core.results import Certificate, Share
from mmsopt.engines.base import Engine
from mmsopt.optima.alpha import find_alpha
from mmsopt.optima.frontier import find_frontier
from mmsopt.optima.optimal_mms import find_optimal_mms
from mmsopt.optima.service import Service
from mmsopt.optima.shares import compute_shares


def build_certificate(
    instance: Instance,
    k: int,
    engine: Engine,
    budget: Budget,
    beta: Fraction = Fraction(1),
    frontier: bool = False,
    shares: tuple[Share, ...] | None = None,
) -> Certificate:
    """Shares, λ*, α and, if asked for, the frontier. Bounded where the budget stops the work.

    `shares` saves computing them again, if that was done under the same budget.
    """
    shares = shares or compute_shares(instance, k, engine, budget)
    service = Service(instance, shares, engine, budget)
    optimum = find_optimal_mms(service, beta)
    certificate = Certificate(
        instance,
        shares,
        optimal_mms=optimum,
        alpha=find_alpha(service, beta, optimum),
        frontier=find_frontier(service, optimum) if frontier else None,
    )
    if budget.stopped is None or certificate.status == "optimal":
        return certificate
    return replace(certificate, stopped=budget.stopped)
