"""Work for the campaign tests, and a campaign to run in a process that a test can kill."""

import json
import os
import signal
import sys
import time
from pathlib import Path

from mmsopt.campaigns.runner import Campaign
from mmsopt.core.budget import Budget

UNITS, GATED_FROM = 30, 12


def gated_square(unit, budget):
    """Logs each start. From some unit on it waits until the file `gate` exists."""
    folder, number = unit
    with open(Path(folder, "starts"), "a") as log:
        log.write(f"{number} {os.getpid()} {os.getppid()}\n")
    give_up = time.monotonic() + 120
    while number >= GATED_FROM and not Path(folder, "gate").exists() and time.monotonic() < give_up:
        time.sleep(0.02)
    return number**2


def misbehave(unit, budget):
    how, marker = unit
    if how == "raise":
        raise ValueError("no good")
    if how == "die" or (how == "die once" and not Path(marker).exists()):
        Path(marker).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    if how == "swell":
        ballast = b"x" * 200_000_000
    if how in ("hang", "swell"):
        time.sleep(120)
        return len(ballast)
    print("chatter on standard output")
    return how


def starts(folder):
    """(unit, worker, the worker's parent) for each start so far."""
    log = Path(folder, "starts")
    return [tuple(map(int, line.split())) for line in log.open()] if log.exists() else []


def wait_for(condition):
    give_up = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.02)


def squares(folder, scheduler=None, budget=None):
    budget = budget or Budget(workers=2)
    units = ((str(number), (str(folder), number)) for number in range(UNITS))
    with (
        budget.catching_interrupts(),
        Campaign({"command": "squares"}, budget, Path(folder, "store"), scheduler) as campaign,
    ):
        outcomes = []
        for outcome in campaign.run(gated_square, units, UNITS):
            outcomes.append([outcome.key, outcome.result])
            Path(folder, f"seen {outcome.key}").touch()
        return outcomes


def main():
    print(json.dumps(squares(*sys.argv[1:])))
