"""The instances of the folder instances/, by name."""

from pathlib import Path

from mmsopt.core.errors import InputError
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import quoted
from mmsopt.formats.reading import read

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the folder inside the package; a checkout has it beside the package.
_FOLDER = (_PACKAGE if (_PACKAGE / "instances").is_dir() else _PACKAGE.parent) / "instances"


def published_names() -> list[str]:
    """The names, in order. A file with a further suffix, as in NAME.proof.json, is no instance."""
    return sorted(path.stem for path in _FOLDER.glob("*.json") if "." not in path.stem)


def published_instance(name: str) -> Instance:
    """The instance of that name. Its metadata has the "source" and, for some, a "note"."""
    if name not in (names := published_names()):
        raise InputError(f"no instance is named {quoted(name)}; there are {', '.join(names)}")
    return read(_FOLDER / f"{name}.json")
