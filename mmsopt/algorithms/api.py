"""The public function that runs an algorithm."""

from collections.abc import Iterable
from typing import Any, Unpack

from mmsopt.algorithms.algorithm import Outcome
from mmsopt.algorithms.custom import Function
from mmsopt.algorithms.registry import get_algorithm
from mmsopt.algorithms.run import ShareCache
from mmsopt.core.instance import as_instance
from mmsopt.optima.api import Options, run_job


def allocate(
    instance: Any,
    algorithm: str | Function,
    select: Iterable[str | int] | None = None,
    **options: Unpack[Options],
) -> Outcome:
    """Run an algorithm, such as "lone-divider", for a group of agents. It hands out every good.

    `select` has the agents to serve, by name or by index from 0. By default they are the first
    ⌊αn⌋, for the α of the algorithm's guarantee. The result has the `allocation`, the `guarantee`,
    the `steps` taken, and in `stuck` where "lone-divider-poly" could not go on, if that happened.
    Only "lone-divider", and "ordinal" from 6 agents on, compute shares; they raise OutOfBudget if
    those are not proved in time.
    """
    problem, chosen = as_instance(instance), get_algorithm(algorithm)
    return run_job(lambda e, b: chosen.run(problem, b, select, ShareCache(problem, e)), options)
