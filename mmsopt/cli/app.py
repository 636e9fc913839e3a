"""The `mmsopt` program: finds the command, runs it, and turns errors into exit codes."""

import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from mmsopt.core.errors import CheckFailed, InputError, OutOfBudget

# Command `x` is the function `command` in mmsopt/cli/x.py, imported only when it is needed.
COMMANDS = (
    "certify",
    "share",
    "verify",
    "export",
    "allocate",
    "audit",
    "construct",
    "reproduce",
    "experiment",
    "search",
    "batch",
)


class _LazyGroup(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in COMMANDS:
            return None
        single = typer.Typer(add_completion=False)
        single.command(cmd_name)(import_module(f"mmsopt.cli.{cmd_name}").command)
        return typer.main.get_command(single)


app = typer.Typer(cls=_LazyGroup, no_args_is_help=True, pretty_exceptions_enable=False)


@app.callback()
def _program(version: Annotated[bool, typer.Option("--version")] = False) -> None:
    """Exact maximin-share fair division, with proofs."""


def main() -> None:
    """Run the command line."""
    try:
        app(prog_name="mmsopt")
    except (InputError, CheckFailed, OutOfBudget) as error:
        print(f"mmsopt: {error}", file=sys.stderr)
        if isinstance(error, OutOfBudget):
            sys.exit(130 if error.reason == "interrupt" else 3)
        sys.exit(2 if isinstance(error, InputError) else 1)
