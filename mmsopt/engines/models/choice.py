"""Which model a cover question gets, by the size each would have and by how tight it is."""

from mmsopt.core.budget import Budget
from mmsopt.engines.models.arc_flow import arc_flow_model, list_arcs
from mmsopt.engines.models.assignment import assignment_model
from mmsopt.engines.models.bundles import bundle_model
from mmsopt.engines.models.listing import Lister
from mmsopt.engines.models.model import Model, SafeRange, Slack
from mmsopt.engines.problem import Cover

_SMALL_THRESHOLD = 50_000
_FEW_GOODS_PER_BUNDLE = 5
_MOST_VARIABLES = 60_000
_ALWAYS_WORTH_IT = 300


def choose_model(
    cover: Cover, slack: Slack, safe: SafeRange, lister: Lister, budget: Budget
) -> Model:
    """The smaller of arc-flow and listed bundles, unless both are too large to beat assignment."""
    small = max(cover.thresholds) <= _SMALL_THRESHOLD
    demands = sum(cover.needs)
    # Assignment does well where agents differ enough to waste a whole bundle, and where many small
    # goods leave many ways to meet a threshold.
    loose = len(cover.needs) > 1 and slack.total >= slack.unit
    sandy = small and sum(cover.counts) >= _FEW_GOODS_PER_BUNDLE * demands
    limit = _MOST_VARIABLES
    if loose or sandy:
        limit = min(limit, max(_ALWAYS_WORTH_IT, 4 * demands * len(cover.counts)))
    arcs = list_arcs(cover, slack, limit, budget) if small else None
    listed = lister.bundles(cover, slack, limit if arcs is None else len(arcs), budget)
    if listed is not None:
        model = bundle_model(cover, slack, listed)
        if all(safe.admits(model.program, row) for row in model.program.rows):
            return model._replace(strong_relaxation=small)
    if arcs is not None:
        return arc_flow_model(cover, slack, arcs)
    return assignment_model(cover, slack, safe, budget)
