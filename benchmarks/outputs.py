"""Times calculation sheets and exports over HTTP. Run it as `python -m benchmarks.outputs`."""

import time

from benchmarks.checks import MIXED, draw
from benchmarks.support import serving
from services.foundations.settings import MB

SHEET = {"Sheet": "report?lang=ja"}
EXPORTS = {"CSV": "export?format=csv", "XLSX": "export?format=xlsx"}
CASES = (("timber_brb", 1, SHEET), (MIXED, 10_000, SHEET), ("timber_brb", 10_000, SHEET | EXPORTS))


def main() -> None:
    print("| Output | Kind | Members | Time, s | CPU, s | Size, MB |\n|---|---|---|---|---|---|")
    for kind, count, outputs in CASES:
        with serving() as server:
            job = server.time_job("/v1/checks", {"members": draw(kind, count)}).job_id
            for name, route in outputs.items():
                cpu, start = server.cpu_s(), time.perf_counter()
                content = server.request(f"/v1/jobs/{job}/{route}")
                seconds, cpu = time.perf_counter() - start, server.cpu_s() - cpu
                print(f"| {name} | {kind} | {count:,} | {seconds:.2f} | {cpu:.2f} | {len(content) / MB:.2f} |")


if __name__ == "__main__":
    main()
