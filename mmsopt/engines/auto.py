"""The default engine."""

from mmsopt.engines.exact.engine import ExactEngine


class AutoEngine(ExactEngine):
    """Bounds and heuristics first, then the method that suits the regime."""
