"""What studies keep in a store: ratios as text, and the identity of a user's algorithm."""

import hashlib
import inspect
import marshal
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from mmsopt.algorithms.custom import Function, load_function
from mmsopt.algorithms.registry import ALGORITHMS
from mmsopt.core.numbers import Ratio


def ratio_from_text(text: str) -> Ratio:
    """The ratio that `exact_text` wrote, however long."""
    top, _, bottom = text.partition("/")
    return math.inf if text == "inf" else Fraction(int(Decimal(top)), int(Decimal(bottom or 1)))


def code_digest(source: str | Function) -> str | None:
    """A digest of the file that a user's function is in, or else of its code; None for ours."""
    if isinstance(source, str) and source in ALGORITHMS:
        return None
    function = inspect.unwrap(load_function(source) if isinstance(source, str) else source)
    code = getattr(function, "__code__", None)
    if code is None:
        content = type(function).__qualname__.encode()
    elif isinstance(source, str) and Path(code.co_filename).is_file():
        content = Path(code.co_filename).read_bytes()
    else:
        constants = [value for value in code.co_consts if not inspect.iscode(value)]
        content = marshal.dumps((code.co_code, code.co_names, constants), 2)
    return hashlib.sha256(content).hexdigest()[:12]
