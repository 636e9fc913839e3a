"""Running a task in a worker process, which may crash, hang or swell without harm to the caller."""

import math
import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil

from mmsopt.campaigns.worker import Reply, Task, forward, send

_POLL_SECONDS = 0.05
# A unit has this long past its time limit to start, and to hand in what it has.
GRACE_SECONDS = 5.0
_ATTEMPTS = 3
_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; import mmsopt.campaigns.worker as w; w.serve()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Supervisor:
    """Keeps one worker process warm, and replaces it when it is lost."""

    def __init__(self) -> None:
        self._worker: _Process | None = None

    def run(self, task: Task, cancelled: Callable[[], bool]) -> Reply:
        """The reply to a task. A task whose worker dies is tried again in a new one."""
        for _ in range(_ATTEMPTS):
            if cancelled():
                return Reply(error="cancelled")
            self._worker = worker = self._worker or _Process()
            reply = worker.run(task, cancelled)
            if worker.process.poll() is not None:
                self.close()
            if reply is not None:
                return reply
        code = worker.process.returncode
        return Reply(error=f"its worker process died {_ATTEMPTS} times (exit code {code})")

    def close(self) -> None:
        """End the worker process."""
        if self._worker is not None:
            self._worker.kill()
            self._worker = None


class _Process:
    def __init__(self) -> None:
        self.process = psutil.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD},
            process_group=0,  # away from Ctrl-C, which a solver would catch and give up on
        )
        self._inbox: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def run(self, task: Task, cancelled: Callable[[], bool]) -> Reply | None:
        """None if the process dies of itself."""
        limit = math.inf if task.time_limit is None else task.time_limit + GRACE_SECONDS
        deadline = time.monotonic() + limit
        with suppress(OSError, psutil.NoSuchProcess):
            send(self.process.stdin, task)
            while self.process.poll() is None:
                with suppress(queue.Empty):
                    return self._inbox.get(timeout=_POLL_SECONDS)
                if cancelled():
                    return self._abort("cancelled")
                if time.monotonic() > deadline:
                    return self._abort(f"no answer within its time limit of {task.time_limit:g} s")
                if self.process.memory_info().rss > task.memory_limit * 10**6:
                    return self._abort(f"it needed more than {task.memory_limit:,} MB of memory")
        self.kill()
        return None

    def kill(self) -> None:
        family = [self.process]
        with suppress(psutil.NoSuchProcess):
            family += self.process.children(recursive=True)
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()

    def _abort(self, why: str) -> Reply:
        self.kill()
        return Reply(error=why)

    def _listen(self) -> None:
        with self.process.stdout as replies:
            forward(replies, self._inbox)
