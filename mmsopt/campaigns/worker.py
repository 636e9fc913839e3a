"""The program of a worker process: it does units until its parent goes away."""

import ctypes
import json
import os
import pickle
import queue
import signal
import sys
import threading
from typing import IO, Any, NamedTuple

from mmsopt.core.budget import Budget
from mmsopt.core.errors import CheckFailed, InputError, OutOfBudget

_PR_SET_PDEATHSIG = 1


class Task(NamedTuple):
    """A pickled function and its argument, with the budget that the call gets."""

    call: bytes
    time_limit: float | None
    memory_limit: int
    seed: int


class Reply(NamedTuple):
    """A unit's result as JSON text, or why there is none."""

    result: str | None = None
    error: str | None = None


def send(stream: IO[bytes], message: object) -> None:
    """Write one message to the other process."""
    pickle.dump(message, stream)
    stream.flush()


def forward(stream: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    """Pass on the other process's messages until it goes away."""
    try:
        while True:
            inbox.put(pickle.load(stream))
    except (EOFError, OSError, pickle.UnpicklingError):
        return


def serve() -> None:
    """Answer the tasks that come on standard input."""
    if sys.platform == "linux":  # ends even a worker that is stuck outside Python
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # Whatever a user's code reads or prints must stay out of the messages.
    tasks, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Task] = queue.SimpleQueue()

    def listen() -> None:
        forward(tasks, inbox)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        send(replies, _perform(inbox.get()))


def _perform(task: Task) -> Reply:
    try:
        work, unit = pickle.loads(task.call)
        return Reply(
            json.dumps(work(unit, Budget(task.time_limit, task.memory_limit, 1, task.seed)))
        )
    except (InputError, CheckFailed, OutOfBudget) as error:
        return Reply(error=str(error))
    except Exception as error:
        return Reply(error=f"{type(error).__name__}: {error}")
