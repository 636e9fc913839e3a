"""The options for reading a file, which every command that takes one gets from `reads_files`."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

from typer import Argument

from mmsopt.core.instance import Instance
from mmsopt.formats.reading import read

File = Annotated[
    str,
    Argument(metavar="FILE", help="The valuations: JSON, CSV, text or .xlsx; - is standard input."),
]
# `read` with the user's options bound. It can be pickled, and `.keywords` has the options given.
Reader = functools.partial[Instance]

_OPTIONS: dict[str, Any] = {}


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading options, in place of its parameter `reader: Reader`."""

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        given = {name: value for name in _OPTIONS if (value := arguments.pop(name)) is not None}
        command(reader=functools.partial(read, **given), **arguments)

    keyword = inspect.Parameter.KEYWORD_ONLY
    own = inspect.signature(command, eval_str=True).parameters
    parameters = [p.replace(kind=keyword) for name, p in own.items() if name != "reader"]
    for name, annotation in _OPTIONS.items():
        parameters.append(inspect.Parameter(name, keyword, default=None, annotation=annotation))
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper
