"""The time of `mmsopt search` on the sizes with published answers, and against the lone divider.

    python -m benchmarks.search [--below-nine]

Each line is one whole command on all cores. Run it twice after installing: the first run compiles.
"""

import argparse
import json
import resource
import subprocess
import sys
import time
from typing import Any

AGAINST = "--against lone-divider-poly"
# Arguments, and what the result must say.
CASES: list[tuple[str, dict[str, Any]]] = [
    ("--agents 3 --goods 8", {"status": "none"}),
    ("--agents 3 --goods 9", {"status": "found"}),
    ("--agents 3 --goods 9 --minimize", {"lambda": "39/40", "lowest": True}),
    ("--agents 4 --goods 11 --types 2 --minimize", {"lambda": "20/21", "lowest": True}),
    (f"--agents 9 {AGAINST}", {"status": "found", "ratio": "0"}),
]
BELOW_NINE = [(f"--agents {n} {AGAINST}", {"status": "unknown"}) for n in range(3, 9)]


def cpu_seconds() -> float:
    """What the finished commands and their workers have used."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    """Print the table. A result other than the expected one is shown as WRONG."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--below-nine", action="store_true", help="also hunt with 3 to 8 agents")
    cases = CASES + (BELOW_NINE if parser.parse_args().below_nine else [])
    print("| `mmsopt search …` | result | seconds | CPU seconds |\n|---|---|--:|--:|")
    for arguments, expected in cases:
        command = [sys.executable, "-m", "mmsopt", "search", *arguments.split(), "--json"]
        start, used = time.monotonic(), cpu_seconds()
        result = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        words = [result["status"], result.get("lambda"), result.get("lowest") and "the lowest"]
        answer = ", ".join(filter(None, words))
        if any(result[key] != value for key, value in expected.items()):
            answer = f"WRONG: {answer}"
        times = f"{time.monotonic() - start:.1f} | {cpu_seconds() - used:.1f}"
        print(f"| `{arguments}` | {answer} | {times} |", flush=True)


if __name__ == "__main__":
    main()
