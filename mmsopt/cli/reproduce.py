"""`mmsopt reproduce`."""

from typing import Annotated

from typer import Exit, Option

from mmsopt.cli.options import Json
from mmsopt.cli.running import finish, print_json
from mmsopt.cli.solving import Run, solves
from mmsopt.core.results import FORMAT


@solves
def command(
    run: Run,
    samples: Annotated[int, Option(metavar="N", help="Instances in each sampled check.")] = 200,
    as_json: Json = False,
) -> None:
    """Check the paper's claims by computation, and say which hold and which fail as printed.

    It exits with 1 only if a result disagrees with the known errata.
    """
    from mmsopt.studies.reproduce.checking import reproduce

    with run.working() as budget:
        checked = reproduce(run.new_engine(), budget, samples)
    if as_json:
        print_json({"format": FORMAT, "claims": [one.to_dict() for one in checked]})
    else:
        from mmsopt.reports.terminal_reproduce import show_claims

        show_claims(checked)
    if any(one.surprising for one in checked):
        raise Exit(1)
    if any(one.finding is None for one in checked):
        finish(budget.stopped or "time")
