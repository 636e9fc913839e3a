"""The steps found so far, each stored once, and the part of them that a file needs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from mmsopt.core.numbers import exact_text
from mmsopt.proofs.checker import Vector


class Step(NamedTuple):
    """A rule with its vectors, its other arguments, and the steps that refute its cases."""

    rule: str
    vectors: tuple[int, ...] = ()
    arguments: tuple[int, ...] = ()
    later: tuple[int, ...] = ()
    bundles: tuple[Vector, ...] = ()


class Steps:
    """Numbers for steps and vectors. Equal ones get the same number, so sub-proofs are shared."""

    def __init__(self) -> None:
        self._steps: dict[Step, int] = {}
        self._vectors: dict[Vector, int] = {}

    def add(self, step: Step) -> int:
        """The number of a step."""
        return self._steps.setdefault(step, len(self._steps))

    def vector(self, numbers: Sequence[int]) -> int:
        """The number of a list of weights or floors."""
        return self._vectors.setdefault(tuple(numbers), len(self._vectors))

    def tables(self, roots: dict[str, int]) -> dict[str, Any]:
        """The "refutations", "vectors" and "steps" of a file that has these first steps."""
        steps, vectors = list(self._steps), list(self._vectors)
        used = set(roots.values())
        for number in range(len(steps) - 1, -1, -1):
            if number in used:
                used.update(steps[number].later)
        place = {number: i for i, number in enumerate(sorted(used))}
        named = dict.fromkeys(vector for number in place for vector in steps[number].vectors)
        slot = {vector: i for i, vector in enumerate(named)}
        return {
            "refutations": {label: place[root] for label, root in roots.items()},
            "vectors": [[_whole(x) for x in vectors[vector]] for vector in slot],
            "steps": [_json(steps[number], place, slot) for number in place],
        }


def _whole(number: int) -> int | str:
    return number if number < 2**53 else exact_text(number)


def _json(step: Step, place: dict[int, int], slot: dict[int, int]) -> dict[str, Any]:
    head = [*map(slot.__getitem__, step.vectors), *map(_whole, step.arguments)]
    later = [place[number] for number in step.later]
    if step.rule == "fill":
        cases = [[list(bundle), to] for bundle, to in zip(step.bundles, later, strict=True)]
        return {"fill": [*head, cases]}
    return {step.rule: [*head, later] if step.rule == "give" else [*head, *later]}
