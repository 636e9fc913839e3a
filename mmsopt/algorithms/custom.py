"""A user's own algorithm: finding it, calling it, and reading what it returns."""

import contextlib
import importlib
import inspect
import numbers
import os
import runpy
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from functools import partial
from typing import Any

from mmsopt.algorithms.algorithm import Algorithm, Outcome
from mmsopt.algorithms.guarantee import full_shares
from mmsopt.algorithms.run import Held, Run
from mmsopt.core.allocation import checked_partition
from mmsopt.core.budget import Budget
from mmsopt.core.errors import CheckFailed, InputError
from mmsopt.core.instance import Instance
from mmsopt.core.numbers import quoted

Function = Callable[..., Any]

_POLL_SECONDS = 0.2


def load_function(name: str) -> Function:
    """The function behind `module:function` or `file.py:function`, seen from the current folder."""
    source, _, attribute = name.rpartition(":")
    is_file = source.endswith(".py")
    if is_file and not os.path.isfile(source):
        raise InputError(f"algorithm: there is no file {quoted(source)}")
    folder = os.path.dirname(os.path.abspath(source)) if is_file else os.getcwd()
    sys.path.insert(0, folder)
    try:
        importlib.invalidate_caches()
        with contextlib.redirect_stdout(sys.stderr):
            found = runpy.run_path(source) if is_file else vars(importlib.import_module(source))
    except (Exception, SystemExit) as error:
        raise InputError(f"algorithm: importing {quoted(source)} {_raised(error)}") from None
    finally:
        sys.path.remove(folder)
    if folder not in sys.path:  # last, so that it hides none of our own imports
        sys.path.append(folder)
    if not callable(function := found.get(attribute)):
        raise InputError(
            f"algorithm: {found.get('__file__', source)} has no function {quoted(attribute)}"
        )
    return function  # type: ignore[no-any-return]


def custom_algorithm(function: Function, name: str | None = None) -> Algorithm:
    """The algorithm that calls `function(instance)` or `function(instance, selected)`.

    It promises nothing. One that is loaded by `name` prints to standard error, not into results.
    """
    label = name or getattr(function, "__name__", type(function).__name__)
    passing = _how_to_pass_group(function, label)

    def serve(run: Run) -> Held:
        group = list(run.selected)
        arguments = [run.instance, group] if passing == "position" else [run.instance]
        keywords = {"selected": group} if passing == "keyword" else {}
        try:
            with (
                contextlib.redirect_stdout(sys.stderr if name else sys.stdout),
                _stopping_with(run.budget),
            ):
                return _bundles(run.instance, function(*arguments, **keywords))
        except _Stop:
            raise run.budget.stop("time") from None
        except _Invalid as error:
            raise CheckFailed(f"{label} returned an invalid allocation: {error}") from None
        except (Exception, SystemExit) as error:
            raise CheckFailed(f"{label} {_raised(error)}") from error

    return Algorithm(label, serve, partial(full_shares, 1), 0, selective=passing is not None)


class _Stop(BaseException):
    """Ends a user's function when the budget has stopped. No `except Exception` catches it."""


class _Invalid(Exception):
    """What a user's function returned is no allocation."""


def _how_to_pass_group(function: Function, label: str) -> str | None:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None

    def takes(*arguments: object, **keywords: object) -> bool:
        try:
            signature.bind(*arguments, **keywords)
        except TypeError:
            return False
        return True

    if "selected" in signature.parameters and takes(None, selected=None):
        return "keyword"
    second = list(signature.parameters)[1:2]
    if takes(None, None) and (second in (["select"], ["group"]) or not takes(None)):
        return "position"
    if takes(None):
        return None
    raise InputError(f"algorithm: {label} must take (instance) or (instance, selected)")


@contextlib.contextmanager
def _stopping_with(budget: Budget) -> Iterator[None]:
    """Code that never checks the budget is stopped by a timer, where one is to be had."""
    if (
        not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGALRM) is not signal.SIG_DFL
    ):
        yield
        return

    def poll(*_: object) -> None:
        if budget.exhausted():
            raise _Stop

    signal.signal(signal.SIGALRM, poll)
    try:
        signal.setitimer(signal.ITIMER_REAL, _POLL_SECONDS, _POLL_SECONDS)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def _raised(error: BaseException) -> str:
    """The exception, with the innermost place in code that is not ours."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    ours = (package, "<frozen", importlib.__file__)
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(ours)]
    place = "".join(f" ({os.path.basename(f.filename)}, line {f.lineno})" for f in theirs[-1:])
    return f"raised {type(error).__name__}{f': {error}' if str(error) else ''}{place}"


def _bundles(instance: Instance, returned: Any) -> Held:
    """Bundles from a list with one for each agent, or a mapping from some of the agents."""
    if isinstance(returned, Outcome):
        returned = returned.allocation
    if isinstance(returned, Mapping):
        by_agent = {_index(key, instance.agents, "agent"): v for key, v in returned.items()}
        if len(by_agent) < len(returned):
            raise _Invalid("an agent is there twice, by name and by index")
        returned = [by_agent.get(agent, ()) for agent in range(instance.n)]
    if isinstance(returned, str | Set) or not isinstance(returned, Iterable):
        raise _Invalid(f"expected a list or a mapping of bundles, not {quoted(returned)}")
    bundles = []
    for bundle in returned:
        if isinstance(bundle, str) or not isinstance(bundle, Iterable):
            raise _Invalid(f"expected each bundle to be a list of goods, not {quoted(bundle)}")
        bundles.append([_index(good, instance.goods, "good") for good in bundle])
    try:
        checked_partition(instance, bundles, instance.n)
    except CheckFailed as error:
        raise _Invalid(error) from None
    return dict(enumerate(bundles))


def _index(item: object, names: tuple[str, ...], kind: str) -> int:
    if isinstance(item, str):
        if item not in names:
            raise _Invalid(f"there is no {kind} named {quoted(item)}")
        return names.index(item)
    if isinstance(item, bool) or not isinstance(item, numbers.Integral):
        raise _Invalid(f"{quoted(item)} is neither a name nor an index of any {kind}")
    if not 0 <= int(item) < len(names):
        raise _Invalid(f"there is no {kind} with index {quoted(int(item))}")
    return int(item)
