"""The size of proofs, and the time it takes to write and to check them.

    python -m benchmarks.proofs [--time-limit SECONDS]              # the table of instances
    python -m benchmarks.proofs [--time-limit SECONDS] FILE.jsonl   # lines with "k" and "values"

Times are CPU seconds of this process. Writing includes checking each piece once. The time limit
holds for solving, for writing and for checking, each on its own.
"""

import argparse
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import mmsopt
from mmsopt.core.results import Share, ShareTable
from mmsopt.formats.published import published_instance, published_names
from mmsopt.formats.reading import json_lines, parse

Job = Callable[..., Share | ShareTable]

TENSORS = [(4, 2), (6, 3), (8, 2), (8, 3), (8, 4)]
SHARES = [(5, 30, 48), (10, 30, 48), (5, 40, 48), (100, 10_000, 20)]  # bundles, goods, bits
INSTANCES = [(5, 30, 48), (5, 50, 7), (10, 50, 7), (3, 100, 10)]  # agents, goods, bits


class Measure(NamedTuple):
    """What one proof took. `accepted` is the verdict of the checker on the file."""

    accepted: bool
    size: int
    writing: float
    checking: float


def measure(job: Job, time_limit: float) -> Measure | None:
    """None if the job is not solved in time."""
    result = job(time_limit=time_limit)
    if not (result.proved if isinstance(result, Share) else result.status == "optimal"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder, "proof.json"), time.process_time()
        mmsopt.write_proof(result, path, time_limit=time_limit)
        written = time.process_time()
        accepted = bool(mmsopt.verify(path, time_limit=time_limit))
        checking = time.process_time() - written
        return Measure(accepted, path.stat().st_size, written - start, checking)


def jobs() -> Iterator[tuple[str, Job]]:
    """The rows of the table. Random values are seeded by the size."""
    for name in published_names():
        yield name, partial(mmsopt.certify, published_instance(name))
    for n, d in TENSORS:
        tensor = mmsopt.construct("tensor", agents=n, groups=d)
        yield f"tensor, n = {n}, d = {d}", partial(mmsopt.certify, tensor)
    for k, m, bits in SHARES:
        share = partial(mmsopt.maximin_share, _rows(1, m, bits)[0], k)
        yield f"one share, {k}×{m:,}, {bits} bits", share
    for n, m, bits in INSTANCES:
        yield f"certify, {n}×{m}, {bits} bits", partial(mmsopt.certify, _rows(n, m, bits))


def _rows(n: int, m: int, bits: int) -> list[list[int]]:
    rng = random.Random(f"{n} {m} {bits}")
    return [[rng.getrandbits(bits) for _ in range(m)] for _ in range(n)]


def table(time_limit: float) -> None:
    """One row for each job."""
    print("| result | proof, kB | writing, s | checking, s |\n|---|--:|--:|--:|")
    for name, job in jobs():
        found = measure(job, time_limit)
        if found is None or not found.accepted:
            cells = f"{'not solved' if found is None else 'no proof'} | |"
        else:
            cells = f"{found.size / 1000:.0f} | {found.writing:.2f} | {found.checking:.2f}"
        print(f"| {name} | {cells} |", flush=True)


def summary(path: str, time_limit: float) -> None:
    """How many of a file's shares get a proof, with the median and the largest costs."""
    measures = []
    for number, line in json_lines(path):
        share = partial(mmsopt.maximin_share, parse(line, f"{path}, line {number}"))
        measures.append(found := measure(share, time_limit))
        if found is None or not found.accepted:
            print(f"line {number}: {'not solved' if found is None else 'no proof'}", flush=True)
    solved = [found for found in measures if found is not None]
    proved = [found for found in solved if found.accepted]
    print(f"{len(measures)} shares, {len(solved)} solved, {len(proved)} with an accepted proof")
    picks: dict[str, Callable[[Any], float]] = {"median": statistics.median, "largest": max}
    for name, pick in picks.items() if proved else ():
        _, size, writing, checking = map(pick, zip(*proved, strict=True))
        print(f"{name}: {size / 1000:.0f} kB, writing {writing:.2f} s, checking {checking:.2f} s")


def main() -> None:
    """Run what the command line asks for."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("file", nargs="?")
    parser.add_argument("--time-limit", type=float, default=120, metavar="SECONDS")
    given = parser.parse_args()
    if given.file is None:
        table(given.time_limit)
    else:
        summary(given.file, given.time_limit)


if __name__ == "__main__":
    main()
