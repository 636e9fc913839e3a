"""`mmsopt allocate`."""

from typing import Annotated

from typer import Exit, Option

from mmsopt.algorithms.registry import get_algorithm
from mmsopt.algorithms.run import ShareCache
from mmsopt.cli.algorithm_options import ALGORITHM_HELP, Select, selection
from mmsopt.cli.options import Json
from mmsopt.cli.reading import File, Reader, reads_files
from mmsopt.cli.running import announce, print_json
from mmsopt.cli.solving import Run, solves


@reads_files
@solves
def command(
    run: Run,
    reader: Reader,
    file: File,
    algorithm: Annotated[str, Option("--algorithm", "-a", metavar="NAME", help=ALGORITHM_HELP)],
    select: Select = None,
    explain: Annotated[bool, Option("--explain", help="Show the algorithm's steps.")] = False,
    as_json: Json = False,
) -> None:
    """Run one of the paper's algorithms for a group of agents, by default the first ones.

    Every good is handed out. If lone-divider-poly gets stuck, it says where and exits with 1.
    """
    chosen = get_algorithm(algorithm)
    instance = reader(file)
    announce(instance, as_json)
    with run.working() as budget:
        shares = ShareCache(instance, run.new_engine())
        outcome = chosen.run(instance, budget, selection(instance, select), shares)
    if as_json:
        print_json(outcome.to_dict(explain))
    else:
        from mmsopt.reports.terminal_allocate import show_outcome

        show_outcome(outcome, explain)
    if outcome.stuck and not chosen.heuristic:
        raise Exit(1)
