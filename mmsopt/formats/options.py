"""The options that settle how a file is read."""

from typing import TypedDict


class ReadOptions(TypedDict, total=False):
    """What `mmsopt.read` takes. An option that is left out, or None, is worked out from the file."""

    pick: str | None
    entry: str | int | None
    transpose: bool
