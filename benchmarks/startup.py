"""Times the command from its start to its exit. Run it as `python -m benchmarks.startup`."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import orjson

from rules.registry import kinds

RUNS = 5


def timed(*arguments: str) -> tuple[float, float]:
    """Elapsed and CPU time."""
    cpu, start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    subprocess.run([sys.executable, "-m", "services.cli", *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - cpu


def main() -> None:
    print("| Command | Time, s | CPU, s |\n|---|---|---|")
    with TemporaryDirectory() as folder:
        request = Path(folder, "brace.json")
        request.write_bytes(orjson.dumps({"members": [kinds()["timber_brb"].example]}))
        for arguments in (["--help"], ["check", str(request)]):
            elapsed, cpu = map(median, zip(*(timed(*arguments) for _ in range(RUNS)), strict=True))
            print(f"| `kentei {arguments[0]}` | {elapsed:.2f} | {cpu:.2f} |")


if __name__ == "__main__":
    main()
