"""Instances by name: the paper's families and the published counterexamples."""

import inspect
from collections.abc import Callable
from fractions import Fraction

from mmsopt.constructions.gaps import bag_filling_gap, ef1_gap, poly_tightness
from mmsopt.constructions.tensor import tensor
from mmsopt.core.errors import InputError
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import quoted
from mmsopt.formats.published import published_instance, published_names

FAMILIES: dict[str, Callable[..., Instance]] = {
    "tensor": tensor,
    "poly-tightness": poly_tightness,
    "bag-filling-gap": bag_filling_gap,
    "ef1-gap": ef1_gap,
}


def construct(
    name: str,
    *,
    agents: int | None = None,
    groups: int | None = None,
    epsilon: Fraction | float | str | None = None,
    tiny_epsilon: Fraction | float | str | None = None,
) -> Instance:
    """A member of one of the paper's families, or a published instance such as "fst-3x9".

    "tensor" takes `agents` (4 unless given) and `groups` (half the agents), and "poly-tightness"
    takes `agents` (9). Both take `epsilon` and `tiny_epsilon`, the paper's ε and ε̃, which are small
    enough unless given. "bag-filling-gap" and "ef1-gap" take `epsilon` (0.01). A family's metadata
    has its "parameters", and under "claimed" what the paper claims for small enough ε.
    """
    if name not in (names := [*FAMILIES, *published_names()]):
        raise InputError(f"no construction is named {quoted(name)}; there are {', '.join(names)}")
    offered = {"agents": agents, "groups": groups, "epsilon": epsilon, "tiny_epsilon": tiny_epsilon}
    given = {key: value for key, value in offered.items() if value is not None}
    family = FAMILIES.get(name)
    taken = list(inspect.signature(family).parameters) if family else []
    for key in given:
        if key not in taken:
            hint = f"it takes only {', '.join(taken)}" if taken else "it is one fixed instance"
            raise InputError(f"{key}: cannot be set for {name}; {hint}".replace("_", " "))
    return family(**given) if family else published_instance(name)
