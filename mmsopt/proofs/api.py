"""The public functions for writing and checking proofs."""

import os
from typing import Any, Unpack

from mmsopt.core.budget import Budget
from mmsopt.core.errors import InputError
from mmsopt.core.files import PathLike, check_writable, write_text
from mmsopt.core.numbers import quoted
from mmsopt.core.results import Share, ShareTable
from mmsopt.optima.api import Options, run_job
from mmsopt.proofs import checker
from mmsopt.proofs.verdict import Verdict


def write_proof(result: ShareTable | Share, path: PathLike, **options: Unpack[Options]) -> Verdict:
    """Write a proof of what `certify` or `maximin_share` returned, whichever engine found it.

    The verdict is true only if the file proves every claim. If the result has only bounds or the
    budget runs out, the file is still written, and it and the verdict say which claims lack a
    proof. A claim that turns out to be wrong raises CheckFailed, and nothing is written.
    """
    if isinstance(result, Share):
        result = ShareTable(result.instance, (result,))
    if not isinstance(result, ShareTable):
        raise InputError(f"result: expected one of certify or maximin_share, not {quoted(result)}")
    from mmsopt.proofs.writer import build_proof

    check_writable(path)
    text, verdict = run_job(lambda engine, budget: build_proof(result, engine, budget), options)
    write_text(path, text)
    return verdict


def verify(
    proof: PathLike | dict[str, Any], *, time_limit: float | None = checker.SECONDS
) -> Verdict:
    """Check a proof, given as a path or as parsed JSON.

    The verdict is true only if every claim is proved. A proof that is rejected, incomplete or not
    checked within `time_limit` seconds gives a false one. A malformed file raises InputError.
    """
    judge = checker.Checker(Budget(time_limit).remaining())
    is_path = isinstance(proof, str | os.PathLike)
    try:
        judge.run(checker.read(proof) if is_path else proof)
    except checker.Malformed as error:
        raise InputError(f"{proof}: {error}" if is_path else str(error)) from None
    return Verdict(tuple(judge.proved), tuple(judge.unproved), "time" if judge.late else None)
