"""Times calculation sheets over HTTP. Run it as `python -m benchmarks.sheets`."""

import time

from benchmarks.checks import MIXED, draw
from benchmarks.support import serving
from services.settings import MB


def main() -> None:
    print("| Kind | Members | Time, s | CPU, s | Size, MB |\n|---|---|---|---|---|")
    for kind, count in (("timber_brb", 1), ("timber_brb", 10_000), (MIXED, 10_000)):
        with serving() as server:
            job = server.time_job("/v1/checks", {"members": draw(kind, count)}).job_id
            cpu, start = server.cpu_s(), time.perf_counter()
            sheet = server.request(f"/v1/jobs/{job}/report?lang=ja")
            seconds, cpu = time.perf_counter() - start, server.cpu_s() - cpu
        print(f"| {kind} | {count:,} | {seconds:.2f} | {cpu:.2f} | {len(sheet) / MB:.2f} |")


if __name__ == "__main__":
    main()
