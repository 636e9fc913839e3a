"""An instance from a file."""

import json
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Unpack

from mmsopt.core.errors import InputError
from mmsopt.core.files import PathLike
from mmsopt.core.instance import Instance
from mmsopt.formats.options import ReadOptions


def read(path: PathLike, **options: Unpack[ReadOptions]) -> Instance:
    """The instance in a file; "-" is standard input."""
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return parse(data, str(path), **options)


def parse(data: bytes | str, source: str, **options: Unpack[ReadOptions]) -> Instance:
    """The instance in a file's content. `source` names the file in messages."""
    try:
        found = json.loads(data, parse_float=Decimal)
    except ValueError as error:
        raise InputError(f"{source}: {error}") from None
    if isinstance(found, dict) and "values" in found:
        found["valuations"] = [found.pop("values")]
    if isinstance(found, dict) and "valuations" in found:
        found.pop("format", None)
        names = found.pop("agents", None), found.pop("goods", None)
        return Instance(found.pop("valuations"), *names, found)
    return Instance(found)


def json_lines(path: PathLike) -> Iterator[tuple[int, str]]:
    """The lines of a JSON Lines file that are not blank, with their numbers, one at a time."""
    with open(path, encoding="utf-8-sig") as file:
        yield from ((number, line) for number, line in enumerate(file, 1) if line.strip())
