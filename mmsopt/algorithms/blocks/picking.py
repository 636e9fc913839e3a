"""Picking sequences: in her turn an agent takes the best good that is left."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle

from mmsopt.algorithms.run import Held, Run

# Each of some agents' values, in integers.
Rows = Mapping[int, Sequence[int]]


def integer_rows(run: Run, agents: Iterable[int]) -> Rows:
    """The agents' values for the original goods."""
    return {agent: run.instance.integer_rows[agent][0] for agent in agents}


def pick_in_turn(rows: Rows, turns: Iterable[int], goods: Sequence[int]) -> Held:
    """The bundles after the `turns`, or as many as there are goods. Ties go to the earlier good."""
    held: Held = {agent: [] for agent in rows}
    wishes = {
        agent: iter(sorted(goods, key=row.__getitem__, reverse=True)) for agent, row in rows.items()
    }
    free = set(goods)
    for agent, _ in zip(turns, goods, strict=False):
        good = next(filter(free.__contains__, wishes[agent]))
        free.remove(good)
        held[agent].append(good)
    return held


def round_robin(rows: Rows, goods: Sequence[int]) -> Held:
    """The agents take turns until no good is left. The result is EF1."""
    return pick_in_turn(rows, cycle(rows), goods)


def hand_out_rest(run: Run, held: Held) -> list[list[int]]:
    """One bundle for each agent, after round robin over the goods that nobody holds.

    They go to the agents who are not selected, if there are any, so that they never make up for
    what an algorithm failed to give the selected.
    """
    everyone = range(run.instance.n)
    bundles = [list(held.get(agent, ())) for agent in everyone]
    if rest := sorted(set(range(run.instance.m)).difference(*bundles)):
        others = sorted(set(everyone).difference(run.selected)) or list(everyone)
        others.sort(key=lambda agent: bool(bundles[agent]))
        run.note("leftovers", f"{run.goods(rest)} go round robin to {run.names(*others)}.")
        for agent, goods in round_robin(integer_rows(run, others), rest).items():
            bundles[agent] += goods
    return bundles
