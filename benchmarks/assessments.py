"""Times an assessment from recorder files, on the command line and over HTTP.

Run it as `python -m benchmarks.assessments`.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np
import orjson
from urllib3 import encode_multipart_formdata

from benchmarks.support import POLL_S, serving
from calc.dynamics.imposed_history import drive
from calc.dynamics.laws import Bilinear
from services.foundations.examples import bundled
from services.foundations.settings import MB

CASES, STEPS, DT_S = 7, 5000, 0.01
MEMBER = bundled("opensees-frame")["members"][0]
LAW = Bilinear(stiffness_kn_per_mm=178.0, yield_force_kn=628.0, hardening_ratio=0.02)  # nearly the member's own


def write_building(folder: Path, elements: int) -> dict[str, object]:
    """Each element is a member of its own, and sways in three modes with some noise."""
    random, time_s = np.random.default_rng(0), DT_S * np.arange(1, STEPS + 1)
    ids, results = [f"E{number}" for number in range(elements)], []
    envelope = time_s / 8 * np.exp(1 - time_s / 8)
    for case in range(CASES):
        modes = np.array([np.sin(2 * np.pi * time_s / period + random.uniform(0, 6)) for period in (1.1, 0.37, 0.21)])
        sway = (random.uniform(0.5, 1, (elements, 3)) * (12, 4, 2)) @ modes + random.normal(0, 0.05, (elements, STEPS))
        deformation_mm = sway * envelope
        force_kn = np.array([drive(LAW, each, DT_S) for each in deformation_mm])
        for quantity, unit, values in (("displacement", "m", deformation_mm / 1e3), ("force", "kN", force_kn)):
            name = f"{quantity}{case}.out"
            np.savetxt(folder / name, np.column_stack([time_s, values.T]), "%.6g")
            results.append({"file": name, "case": f"wave{case}", "quantity": quantity, "unit": unit, "elements": ids})
    return {"members": [MEMBER | {"mark": name} for name in ids], "results": results}


def on_command_line(request: Path) -> tuple[float, float]:
    """Give the CPU time and the peak memory in MB of the whole command."""
    command = [sys.executable, "-m", "services.cli", "assess", str(request), "--json"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"The command ended with {os.waitstatus_to_exitcode(status)}.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / MB


def over_http(request: Path) -> tuple[float, float]:
    """Give those of a server with its worker, from the first byte until the job is done."""
    parts = {path.name: (path.name, path.read_bytes()) for path in request.parent.glob("*.out")}
    content, media_type = encode_multipart_formdata({"request": (request.name, request.read_bytes())} | parts)
    with serving() as server:
        start = server.cpu_s()
        job = orjson.loads(server.request("/v1/assessments", content, {"Content-Type": media_type}))
        while job["status"] in ("queued", "running"):
            time.sleep(25 * POLL_S)
            job = orjson.loads(server.request(job["links"]["self"]))
        if job["verdict"] != "pass":
            raise RuntimeError(f"The job is {job['status']}: {job['error'] or job['verdict']}")
        return server.cpu_s() - start, server.peak_mb()


@click.command()
@click.option("--elements", type=int, multiple=True, default=(20, 200), show_default=True)
def main(elements: tuple[int, ...]) -> None:
    click.echo("| Elements | Files, MB | Way | CPU, s | Peak memory, MB |\n|---|---|---|---|---|")
    for count in elements:
        with TemporaryDirectory() as folder:
            (request := Path(folder, "request.json")).write_bytes(orjson.dumps(write_building(Path(folder), count)))
            size_mb = sum(path.stat().st_size for path in Path(folder).iterdir()) / MB
            for way, measure in (("`kentei assess`", on_command_line), ("HTTP", over_http)):
                cpu_s, peak_mb = measure(request)
                click.echo(f"| {count} | {size_mb:.0f} | {way} | {cpu_s:.1f} | {peak_mb:.0f} |")


if __name__ == "__main__":
    main()
