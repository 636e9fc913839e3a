"""What every command does around its work: budget, progress, Ctrl-C, JSON and the exit code."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer

from mmsopt.core.budget import DEFAULT_MEMORY_MB, Budget
from mmsopt.core.errors import StopReason
from mmsopt.core.instance import Instance


@contextmanager
def working(
    time_limit: float | None = None,
    memory_limit: int = DEFAULT_MEMORY_MB,
    workers: int | None = None,
    seed: int = 0,
) -> Iterator[Budget]:
    """A budget that Ctrl-C stops, and whose `report` shows as progress on standard error."""
    budget = Budget(time_limit, memory_limit, workers, seed)
    with budget.catching_interrupts():
        yield budget


def print_json(data: Any) -> None:
    """Write a result to standard output."""
    sys.stdout.write(json.dumps(data, indent=2) + "\n")


def exit_code(stopped: StopReason) -> int:
    """The exit code for work that ended early."""
    return 130 if stopped == "interrupt" else 3


def finish(stopped: StopReason | None) -> None:
    """End the command, with exit code 3 or 130 if its work was cut short."""
    if stopped is not None:
        raise typer.Exit(exit_code(stopped))


def announce(instance: Instance, stderr: bool = False) -> None:
    """Say how a file was understood: its size, and whatever was skipped or assumed."""
    for note in instance.notes:
        print(note, file=sys.stderr if stderr else sys.stdout)
