"""`mmsopt reproduce`."""

from typing import Annotated

from typer import Exit, Option

from mmsopt.cli.options import EngineName, Json, MemoryLimit, Seed, Solver, TimeLimit, Workers
from mmsopt.cli.running import finish, print_json, working
from mmsopt.core.budget import DEFAULT_MEMORY_MB
from mmsopt.core.results import FORMAT
from mmsopt.engines.registry import get_engine


def command(
    samples: Annotated[int, Option(metavar="N", help="Instances in each sampled check.")] = 200,
    as_json: Json = False,
    engine: EngineName = "auto",
    solver: Solver = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = DEFAULT_MEMORY_MB,
    workers: Workers = None,
    seed: Seed = 0,
) -> None:
    """Check the paper's claims by computation, and say which hold and which fail as printed.

    It exits with 1 only if a result disagrees with the known errata.
    """
    from mmsopt.studies.reproduce.checking import reproduce

    with working(time_limit, memory_limit, workers, seed) as budget:
        checked = reproduce(get_engine(engine, solver), budget, samples)
    if as_json:
        print_json({"format": FORMAT, "claims": [one.to_dict() for one in checked]})
    else:
        from mmsopt.reports.terminal_reproduce import show_claims

        show_claims(checked)
    if any(one.surprising for one in checked):
        raise Exit(1)
    if any(one.finding is None for one in checked):
        finish(budget.stopped or "time")
