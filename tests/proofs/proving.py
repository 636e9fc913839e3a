"""Proofs as parsed JSON, and what brute force says about their claims."""

import json
import math
from fractions import Fraction
from functools import cache

import mmsopt
from mmsopt.core.budget import Budget
from mmsopt.engines.registry import get_engine
from mmsopt.proofs.writer import build_proof
from tests import brute

FST = [
    [1, 16, 23, 26, 4, 10, 12, 19, 9],
    [1, 16, 22, 26, 4, 9, 13, 20, 9],
    [1, 15, 23, 25, 4, 10, 13, 20, 9],
]


def proof_of(result):
    text, verdict = build_proof(result, get_engine(), Budget())
    assert verdict, verdict.unproved
    return json.loads(text)


def random_certificate(rng, top, **options):
    n = rng.randint(1, 3)
    rows = brute.random_rows(rng, n, rng.randint(n - 1, 6), top)
    if rng.random() < 0.2:
        rows[0] = [Fraction(value, rng.randint(1, 4)) for value in rows[0]]
    k = rng.choice([n, n, rng.randint(1, 4)])
    beta = rng.choice([1, 1, Fraction(1, 2), Fraction(5, 4), Fraction(3, 2), 3])
    return mmsopt.certify(rows, k, beta=beta, frontier=rng.random() < 0.5, **options)


_optima = cache(brute.optima)


def _number(text):
    return math.inf if text == "inf" else Fraction(text)


def assert_claims_true(proof):
    """Every statement in "claims" holds for "instance", witnesses included."""
    agents, goods = proof["instance"]["agents"], proof["instance"]["goods"]
    rows = tuple(tuple(map(Fraction, row)) for row in proof["instance"]["valuations"])
    claims, n, row_of = proof["claims"], len(agents), dict(zip(agents, rows, strict=True))

    def worth(agent, bundle):
        return sum(row_of[agent][goods.index(good)] for good in bundle)

    def is_exactly(claim, value):
        assert [_number(claim[key]) for key in ("value", "lower", "upper")] == [value] * 3

    def ratios(allocation):
        assert sorted(allocation) == sorted(agents)
        assert sorted(good for bundle in allocation.values() for good in bundle) == sorted(goods)
        return {a: worth(a, allocation[a]) / shares[a] if shares[a] else math.inf for a in agents}

    def best_ratio(group):
        active = [a for a in group if shares[a]]
        vectors = brute.utilities([row_of[a] for a in active]) if active else []
        levels = (min(x / shares[a] for x, a in zip(u, active, strict=True)) for u in vectors)
        return max(levels, default=math.inf)

    assert claims["status"] == "optimal"
    shares = {}
    for claim in claims["shares"]:
        agent, parts = claim["agent"], claim["partition"]
        shares[agent] = Fraction(brute.share(row_of[agent], claim["k"]))
        is_exactly(claim, shares[agent])
        assert len(parts) == claim["k"]
        assert sorted(good for part in parts for good in part) == sorted(goods)
        assert min(worth(agent, part) for part in parts) == shares[agent]
    if not any(claims.get(key) for key in ("lambda", "alpha", "frontier")):
        return
    [k], beta = {claim["k"] for claim in claims["shares"]}, Fraction(claims["alpha"]["beta"])
    truth, optimum = _optima(rows, k, beta), claims["lambda"]
    is_exactly(optimum, truth["lambda"])
    attained = ratios(optimum["allocation"]).values()
    assert min(attained) == truth["lambda"]
    served = sum(ratio >= beta for ratio in attained)
    assert served == optimum["served_at_optimum"] == truth["served_at_optimum"]
    for reading in ("some", "every"):
        side = claims["alpha"][reading]
        is_exactly(side, Fraction(truth[reading], n))
        assert side["count"] == side["count_lower"] == side["count_upper"] == truth[reading]
    some = ratios(claims["alpha"]["some"]["allocation"]).values()
    assert sum(ratio >= beta for ratio in some) == truth["some"]
    blocked = claims["alpha"]["every"].get("blocked_group")
    assert (blocked is None) == (truth["every"] == n)
    if blocked is not None:
        assert len(set(blocked)) == len(blocked) == truth["every"] + 1
        assert best_ratio(blocked) < beta
    if claims.get("frontier") is not None:
        assert [point["count"] for point in claims["frontier"]] == list(range(1, n + 1))
        for point, values in zip(claims["frontier"], truth["frontier"], strict=True):
            for side, value in zip((point["some"], point["every"]), values, strict=True):
                is_exactly(side, value)
                assert len(set(side["group"])) == len(side["group"]) == point["count"]
                assert min(ratios(side["allocation"])[agent] for agent in side["group"]) == value
                assert best_ratio(side["group"]) == value


def places(data):
    """Every (container, key) in parsed JSON."""
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


def copied(data):
    return json.loads(json.dumps(data))
