"""Several methods take turns on one question until one of them has the answer.

A method is a generator. It yields the work it did, or is about to do, in nominal microseconds.
These come from counts and not from a clock, so the same input always gives the same witness.
"""

import heapq
from collections.abc import Generator, Iterable
from contextlib import closing
from typing import TypeVar

from mmsopt.core.budget import Budget

T = TypeVar("T")
Method = Generator[int, None, T]


class GaveUp(Exception):
    """A method has nothing more to try. That is no answer."""


def race(entrants: Iterable[tuple[float, Method[T]]]) -> Method[T]:
    """The answer of the first method to finish. Each gets work in proportion to its number."""
    queue = [(0.0, place, share, method) for place, (share, method) in enumerate(entrants)]
    try:
        while queue:
            spent, place, share, method = queue[0]
            try:
                work = next(method)
            except StopIteration as finished:
                answer: T = finished.value
                return answer
            except GaveUp:
                heapq.heappop(queue)
            else:
                heapq.heapreplace(queue, (spent + work / share, place, share, method))
                yield work
        raise GaveUp
    finally:
        for *_, method in queue:
            method.close()


def within(method: Method[T], work: int) -> Method[T]:
    """A method that gives up after about `work`."""
    with closing(method):
        while work > 0:
            try:
                step = next(method)
            except StopIteration as finished:
                answer: T = finished.value
                return answer
            work -= step
            yield step
    raise GaveUp


def finish(method: Method[T], budget: Budget) -> T:
    """Run a method to its answer, or raise OutOfBudget."""
    with closing(method):
        try:
            while True:
                next(method)
                budget.check()
        except StopIteration as finished:
            answer: T = finished.value
            return answer
