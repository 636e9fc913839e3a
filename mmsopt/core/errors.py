"""The exceptions that mmsopt raises on purpose."""

from typing import Any, Literal

StopReason = Literal["time", "memory", "interrupt"]


class InputError(ValueError):
    """Bad input or usage. The message names the cause and the place."""


class CheckFailed(Exception):
    """A check did not hold: a witness is invalid, a guarantee is broken or engines disagree."""


class OutOfBudget(Exception):
    """Work had to stop before it had an answer."""

    def __init__(self, reason: StopReason) -> None:
        super().__init__(reason)
        self.reason: StopReason = reason

    def __str__(self) -> str:
        return "interrupted" if self.reason == "interrupt" else f"the {self.reason} budget ran out"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a computation. `result` holds the bounds and witnesses found so far."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result
