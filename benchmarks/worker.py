"""A contender's process: kept between cases, watched for memory, and killed when it overruns."""

import multiprocessing
import os
import signal
import statistics
import time
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

import psutil

from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.contenders import CONTENDERS, Answer

MEMORY_LIMIT = 2_000_000_000
_GRACE_SECONDS = 1.0
_SAMPLE_SECONDS = 0.05
_SHORT_RUN_SECONDS = 0.05
_REPEATS = 5
_WARM_UP_LIMIT = 60.0


@dataclass(frozen=True)
class Outcome:
    """`answer` is None if the contender was killed or, with an `error`, failed.

    `memory` is the peak of its processes together and `resting` their size once warm, in bytes.
    """

    answer: Answer | None
    seconds: float
    error: str | None = None
    memory: int = 0
    resting: int = 0


class Worker:
    """Runs one contender. Untimed cases go first, so that no timing includes an import."""

    def __init__(self, contender: str) -> None:
        self._contender = contender
        self._process: multiprocessing.process.BaseProcess | None = None
        self._warm = False
        self._resting = 0

    def run(self, case: Case, limit: float) -> Outcome:
        """The contender's outcome on one case."""
        if not self._warm:
            for warm_up in _warm_ups(self._contender):
                self._resting = self._exchange(warm_up, _WARM_UP_LIMIT).memory
        outcome = self._exchange(case, limit)
        # At a time limit our solver engines end the process that has the solver loaded.
        self._warm = outcome.answer is not None and outcome.answer.proved
        return outcome

    def close(self) -> None:
        """End the process and any that it started."""
        if self._process is not None:
            # The contender goes first: those it started then clear up, or are killed soon after.
            started = self._family()[1:]
            self._process.kill()
            self._process.join()
            for straggler in psutil.wait_procs(started, timeout=0.3)[1]:
                with suppress(psutil.Error):
                    straggler.kill()
            self._pipe.close()
            self._process, self._warm = None, False

    def _exchange(self, case: Case, limit: float) -> Outcome:
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self._pipe, far_end = context.Pipe()
            self._process = context.Process(target=_serve, args=(self._contender, far_end))
            self._process.start()
            far_end.close()
        start, peak, error = time.monotonic(), 0, None
        try:
            self._pipe.send((case, limit))
            while time.monotonic() < start + limit + _GRACE_SECONDS and error is None:
                answered = self._pipe.poll(_SAMPLE_SECONDS)
                peak = max(peak, self._memory())
                if answered:
                    answer, seconds, error = self._pipe.recv()
                    return Outcome(answer, seconds, error, peak, self._resting)
                if peak > MEMORY_LIMIT:
                    error = "out of memory"
        except (EOFError, OSError):
            error = "the process died"
        self.close()
        return Outcome(None, min(limit, time.monotonic() - start), error, peak, self._resting)

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self._process is not None:
                head = psutil.Process(self._process.pid)
                return [head, *head.children(recursive=True)]
        return []

    def _memory(self) -> int:
        total = 0
        for member in self._family():
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total


def _warm_ups(contender: str) -> list[Case]:
    """Cases that make a contender load all its code; none is in a suite."""
    light = cases.uniform(3, 9, 999, 1)
    if "certify" in CONTENDERS[contender].tasks:
        light += cases.points(3, 8, 1)
    if contender not in ("auto", "exact"):
        return light
    # The first is hard enough to make the engine load its compiled loop.
    shares = [(11, 44, 2**44, 1), (25, 62, 999, 1), (4, 300, 99_999, 1)]
    return [c for size in shares for c in cases.uniform(*size)] + cases.points(5, 24, 1) + light


def _serve(contender: str, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # solvers print banners
    with suppress(EOFError, OSError):
        while True:
            case, limit = pipe.recv()
            # A process that has just woken is slow for a moment, which would swamp a short run.
            runs = [_timed(contender, case, limit)]
            while len(runs) < _REPEATS and runs[0][1] < _SHORT_RUN_SECONDS:
                runs.append(_timed(contender, case, limit))
            answer, _, error = runs[0]
            pipe.send((answer, statistics.median(seconds for _, seconds, _ in runs), error))


def _timed(contender: str, case: Case, limit: float) -> tuple[Answer | None, float, str | None]:
    answer, error, start = None, None, time.perf_counter()
    try:
        answer = CONTENDERS[contender].answer(case, limit)
    except Exception as failure:
        error = f"{type(failure).__name__}: {failure}"[:200]
    return answer, time.perf_counter() - start, error
