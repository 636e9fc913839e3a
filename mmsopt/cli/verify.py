"""`mmsopt verify`: check a proof file."""

from pathlib import Path
from typing import Annotated

import typer

from mmsopt.cli.options import Json
from mmsopt.cli.running import finish, print_json
from mmsopt.core.errors import InputError
from mmsopt.core.files import PathLike, write_text
from mmsopt.proofs import checker
from mmsopt.proofs.api import verify
from mmsopt.proofs.verdict import Verdict


def command(
    proof: Annotated[
        str | None,
        typer.Argument(metavar="PROOF", help="A file written with --proof; - is standard input."),
    ] = None,
    copy_checker: Annotated[
        Path | None,
        typer.Option(metavar="OUT.py", help="Write the checker, which runs without mmsopt."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Give up after this long.")
    ] = checker.SECONDS,
    as_json: Json = False,
) -> None:
    """Check a proof in exact arithmetic, without any solver, and print what it proves.

    Exits with 0 only if every claim is proved, with 1 if one is not, with 2 if the file is
    malformed, and with 3 if time runs out.
    """
    if copy_checker is not None:
        write_text(copy_checker, Path(checker.__file__).read_text(encoding="utf-8"))
        _say(f"Wrote the checker. Run it as: python {copy_checker} PROOF", stderr=True)
    if proof is None:
        if copy_checker is None:
            raise InputError("give a PROOF to check, or --copy-checker OUT.py")
        return
    verdict = verify(proof, time_limit=time_limit)
    if as_json:
        print_json(verdict.to_dict())
    else:
        for line in checker.report(verdict.proved, verdict.unproved):
            _say(line)
    if verdict.stopped:
        _say("A higher --time-limit lets the check go on.", stderr=True)
    finish(verdict.stopped)
    raise typer.Exit(0 if verdict else 1)


def announce_proof(verdict: Verdict, path: PathLike) -> None:
    """Say on standard error that a proof was written, or which claims lack one."""
    if verdict:
        _say(f"Wrote a proof of every claim to {path}.", stderr=True)
        return
    _say(f"The proof in {path} is NOT complete and will not verify. It lacks:", stderr=True)
    for line in verdict.unproved:
        _say(f"  {line}", stderr=True)


def _say(line: str, stderr: bool = False) -> None:
    from mmsopt.reports.console import console, text

    console(stderr).print(text(line), soft_wrap=True)
