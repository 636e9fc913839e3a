"""Every model on every solver, on near-ties at the edge of the solver's safe range.

MMSOPT_STRESS=N runs N times as many questions.
"""

import os
import random
from functools import cache

import pytest

from mmsopt.core.budget import Budget
from mmsopt.core.errors import InputError
from mmsopt.engines.models.arc_flow import arc_flow_model, list_arcs
from mmsopt.engines.models.assignment import assignment_model
from mmsopt.engines.models.bundles import bundle_model
from mmsopt.engines.models.listing import Lister
from mmsopt.engines.models.model import Slack
from mmsopt.engines.problem import Demand, Merged, check_cover
from mmsopt.engines.registry import get_engine
from tests import brute

ROUNDS = int(os.environ.get("MMSOPT_STRESS", "1"))
SOLVERS = ["cpsat", "HiGHS", "PULP_CBC_CMD"]
MODELS = {
    "assignment": assignment_model,
    "bundles": lambda c, slack, _, b: bundle_model(c, slack, Lister().bundles(c, slack, 10**6, b)),
    "arc-flow": lambda c, slack, _, b: arc_flow_model(c, slack, list_arcs(c, slack, 10**6, b)),
}


@cache
def engine_on(solver):
    try:
        return get_engine("cpsat") if solver == "cpsat" else get_engine("milp", solver)
    except InputError:
        pytest.skip(f"{solver} is not installed")


def covers(engine, model, rows, thresholds):
    demands = [Demand(tuple(row), t) for row, t in zip(rows, thresholds, strict=True)]
    merged, budget = Merged(demands), Budget(time_limit=60, workers=1)
    slack = Slack(merged.cover)
    if slack.total < 0:
        return False
    plan, _ = engine.solve(MODELS[model](merged.cover, slack, engine.safe, budget), budget)
    if plan is not None:
        check_cover(demands, merged.bundles(plan), engine.name)
    return plan is not None


def near_ties(rng, m, top):
    parts = rng.choice([2, 3, 6, 12, top])
    return [max(1, top * rng.randint(1, parts) // parts - rng.randint(0, 3)) for _ in range(m)]


def tops(engine):
    """The largest value in one digit, the least in two, the largest in two and three, and more."""
    base = engine.safe.coefficient
    return [base, base + 3, base**2, base**3, 2**31, 10**30]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_one_unit_separates_yes_from_no(solver, model):
    engine, rng = engine_on(solver), random.Random(f"{solver} {model}")
    for top in tops(engine) * ROUNDS:
        n = rng.randint(2, 3)
        first = near_ties(rng, rng.randint(6, 8), top)
        share = brute.share(first, n)
        assert covers(engine, model, [first] * n, [share] * n), (first, n)
        assert not covers(engine, model, [first] * n, [share + 1] * n), (first, n)
        rows = [[max(0, v - rng.randint(0, 2)) for v in first] for _ in range(n)]
        if rng.random() < 0.3:
            rows[0] = near_ties(rng, len(first), top)
        best = list(max(brute.utilities(rows), key=sorted))
        assert covers(engine, model, rows, best), (rows, best)
        best[rng.randrange(n)] += 1
        assert not covers(engine, model, rows, best), (rows, best)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_planted_cover_is_found_where_rows_sum_to_the_limit(solver):
    engine, rng = engine_on(solver), random.Random(solver)
    for digits in [1, 2] * ROUNDS:
        goods = max(30, engine.safe.row_sum // engine.safe.coefficient // 3)
        kinds = near_ties(rng, 2, engine.safe.coefficient**digits)
        values = [rng.choice(kinds) for _ in range(goods)]
        thresholds = [sum(values[: goods // 2]), sum(values[goods // 2 :])]
        assert covers(engine, "assignment", [values] * 2, thresholds), (kinds, thresholds)
