"""Ordering an instance, and turning an allocation of the ordered instance back."""

from collections.abc import Iterable

from mmsopt.algorithms.blocks.picking import Rows, integer_rows, pick_in_turn
from mmsopt.algorithms.run import Held, Run


def order(run: Run, agents: Iterable[int]) -> Rows:
    """The ordered instance: its j-th good is worth to each agent what her own j-th best is."""
    run.note("order", "Each agent ranks the goods; #j stands for her j-th best.")
    return {agent: sorted(row, reverse=True) for agent, row in integer_rows(run, agents).items()}


def unorder(run: Run, held: Held) -> Held:
    """Original goods for ordered ones: the holders of #1, #2, … pick in that order.

    Fewer than j goods are gone when the holder of #j picks, so nobody loses by it.
    """
    turns = sorted((good, agent) for agent, bundle in held.items() for good in bundle)
    rows = integer_rows(run, held)
    picked = pick_in_turn(rows, [agent for _, agent in turns], range(run.instance.m))
    if turns:
        taken = "; ".join([f"{run.names(a)} takes {run.goods(picked[a])}" for a in sorted(picked)])
        run.note("unorder", f"The holders of #1, #2, … pick real goods in that order: {taken}.")
    return picked
