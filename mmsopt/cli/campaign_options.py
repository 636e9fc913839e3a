"""The options of the commands that run as a campaign."""

from pathlib import Path
from typing import Annotated

from typer import Option

_LONG = "Long runs"

StorePath = Annotated[
    Path | None,
    Option(
        "--store",
        metavar="PATH",
        help="Keep finished units in this SQLite file; the same command resumes from it.",
        rich_help_panel=_LONG,
    ),
]
Scheduler = Annotated[
    str | None,
    Option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on the Dask cluster with this scheduler.",
        show_default="processes on this machine",
        rich_help_panel=_LONG,
    ),
]
WorkerMemory = Annotated[
    int,
    Option(
        "--memory-limit",
        metavar="MB",
        help="The memory budget of each worker process.",
        rich_help_panel=_LONG,
    ),
]
