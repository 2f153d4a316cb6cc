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
from services.foundations.examples import bundled

RUNS = 5
KENTEI = (sys.executable, "-m", "services.cli")


def timed(*arguments: str) -> tuple[float, float]:
    """Elapsed and CPU time."""
    cpu, start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    subprocess.run([*KENTEI, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - cpu


def first_analysis_s(checkout: Path) -> float:
    """The elapsed time of `kentei analyze` on the frame R-R, in a home where the solver has never been compiled."""
    with TemporaryDirectory() as home:
        (request := Path(home, "frame.json")).write_bytes(orjson.dumps(bundled("R-R")))
        command, start = [*KENTEI, "analyze", str(request)], time.perf_counter()
        done = subprocess.run(command, cwd=checkout, env={"HOME": home}, capture_output=True, text=True)
        if "Verdict" not in done.stdout:
            raise RuntimeError(f"The analysis gave no verdict:\n{done.stderr}")
        return time.perf_counter() - start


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
