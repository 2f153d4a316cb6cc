"""`python -m tests.releases.freeze` keeps this version's surface, and a data folder and evidence that it wrote."""

import json
import shutil
import tempfile
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import click
from packaging.version import Version

from rules.registry import BUILT_IN
from services.foundations.examples import bundled
from services.foundations.settings import Settings
from services.foundations.store.schema import open_database
from services.job_types.versions import engine_version
from services.server.app import create_app
from services.use_cases.access import keys
from services.use_cases.audit.signing import key_file
from services.use_cases.context import Service
from services.use_cases.jobs.execute import execute
from services.use_cases.webhooks import manage as webhooks
from tests.releases.surface import headings, surface
from tests.support.analyses import READING, RECORD, frame
from tests.support.assessments import MORTAR, assessment, plain_table, wave
from tests.support.keys import bearer
from tests.support.needs import ROOT
from tests.support.uploads import brace, schedule, st_bridge

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/surface.json"))
LABEL = "Made for this test data alone, and public. Never use or trust it anywhere else."


def read(path):
    return json.loads(path.read_bytes())


@contextmanager
def opened(data_dir):
    """The service on a data folder, and a client of it. No worker runs."""
    settings = Settings(data_dir=data_dir)
    service = Service(settings, open_database(settings), lambda *_: True)
    try:
        yield service, create_app(service).test_client()
    finally:
        service.database.engine.dispose()


def requests_of(record):
    """By name: the route, and what is sent to it."""
    weak = brace("B2", bolts=brace("B2")["bolts"] | {"pitch_mm": 500})
    waiver = {"rule": "timber_brb.bolt_shear", "mark": "B1", "reason": "An example of a waiver"}
    members = [*(kind.example for kind in BUILT_IN), brace("B1"), weak]
    storey = bundled("unbraced")["shear_model"]["storeys"][0]
    generated = {"synthetic": {"spectrum": "jp_level_2", "seed": 1}}
    core = {"length_mm": 2351, "thickness_mm": 16, "yield_strength_mpa": 272, "joint_area_mm2": 22680}
    two_runs = {"motions": [{"record": record}, {"record": record, "scale": 2}], "free_vibration_s": 1}
    rows = schedule(brace("B1"), weak)
    bodies = {
        "check": ("checks", {"title": "検定", "members": members, "waivers": [waiver], "hints": True}),
        "labelled": ("checks", {"members": [brace("B1")], "labels": {"revision": "B"}}),
        "frame": ("analyses", {"frame": frame(), "motions": [{"record": record}], "free_vibration_s": 1}),
        "shear-model": (
            "analyses",
            {"shear_model": {"storeys": [storey]}, "motions": [generated], "time_step_s": 0.02},
        ),
        "braced-frame": ("analyses", bundled("chevron-braced") | two_runs | {"keep_histories": "governing"}),
        "assessment": ("assessments", assessment({"displacement_mm": wave(30, 100)})),
        "cyclic-test": ("cyclic-tests", {"member": brace("B1"), "sine": {"amplitude_mm": 20, "cycles": 1}}),
        "sizing": ("sizings", bundled("timber-sizing") | {"vary": {"bolts.pitch_mm": [125, 250]}}),
        "inverse-design": ("sizings", {"yield_force_kn": 456.96, "stiffness_kn_per_mm": 301, "core": core}),
        "cancelled": ("checks", {"members": [weak]}),
        "queued": ("checks", {"members": [weak]}),
    }
    uploads = {
        "schedule": {"schedule": ("braces.csv", rows)},
        "st-bridge": {"model": ("bay.stb", st_bridge("B1", "B2", "B3")), "schedule": ("braces.csv", rows)},
        "ifc": {"model": ("bay.ifc", (ROOT / "examples/bim/braced_bay.ifc").read_bytes())},
        "error": {"model": ("empty.stb", st_bridge())},
    }
    results = {
        "request": json.dumps({"members": [MORTAR]}),
        "kobe": (BytesIO(plain_table(M1=wave(30, 100))), "kobe.csv"),
    }
    return {
        **{name: (route, {"json": body}) for name, (route, body) in bodies.items()},
        **{
            name: ("checks", {"data": {role: (BytesIO(content), file) for role, (file, content) in files.items()}})
            for name, files in uploads.items()
        },
        "results-file": ("assessments", {"data": results}),
    }


def lasting(answer):
    """Leaves out what a later release is meant to change."""
    if isinstance(answer, dict):
        return {name: lasting(value) for name, value in answer.items() if name != "outdated_rules"}
    return list(map(lasting, answer)) if isinstance(answer, list) else answer


def fill(service, client, folder):
    """Gives the keys, and what the service answered."""
    secrets = {
        role: keys.create(service.database, role, role, "default")[1] for role in ("admin", "reviewer", "auditor")
    }
    keys.revoke(service.database, "auditor")

    def call(method, path, role="admin", **options):
        response = client.open(path, method=method, headers=bearer(secrets[role]), **options)
        assert response.status_code < 300, response.text
        return response

    record = call("POST", "/v1/records", query_string=READING, data=RECORD).json["id"]
    jobs = {}
    for name, (route, sent) in requests_of(record).items():
        job = call("POST", f"/v1/{route}", **sent).json
        jobs[name] = job["links"]["self"]
        if name == "cancelled":
            call("POST", f"{jobs[name]}/cancel")
        elif name != "queued":
            execute(service, job["id"])
        assert call("GET", jobs[name]).json["status"] == (name if name in ("cancelled", "queued", "error") else "done")
    call("POST", f"{jobs['check']}/reviews", "reviewer", json={"decision": "approve", "reason": "An example"})
    call("POST", f"{jobs['check']}/replay")
    webhooks.add(service.database, "http://127.0.0.1:9/never-called", "default")  # no worker delivers to it

    (folder / "evidence").mkdir()
    for name in ("check", "frame", "cyclic-test", "sizing", "inverse-design", "ifc", "results-file", "cancelled"):
        evidence = call("GET", f"{jobs[name]}/evidence", query_string={"histories": str(name == "frame").lower()})
        (folder / f"evidence/{name}.json").write_bytes(evidence.data)
    paths = [*jobs.values(), f"/v1/records/{record}?periods_s=0.5", f"{jobs['check']}/reviews", "/v1/audit/public-key"]
    paths += [f"{jobs['frame']}/histories?run=0&quantity=drift_rad", "/v1/audit/verify"]
    paths += [f"{jobs['braced-frame']}/histories?run=1&quantity=drift_rad", "/v1/members?label=revision=B"]
    return {
        "note": f"Each key here: {LABEL}",
        "keys": secrets,
        "jobs": jobs,
        "answers": {path: lasting(call("GET", path).json) for path in paths},
    }


def freeze(folder):
    (folder / "data").mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch, opened(Path(scratch)) as (service, client):
        manifest = fill(service, client, folder)
        with service.database.read() as connection:
            connection.exec_driver_sql("VACUUM INTO ?", (str(folder / "data" / service.settings.sqlite_file.name),))
        key = key_file(service.settings)
        (folder / "data" / key.name).write_bytes(f"{LABEL}\n".encode() + key.read_bytes())
    for name, content in (("manifest", manifest), ("surface", surface()), ("headings", headings())):
        (folder / f"{name}.json").write_text(json.dumps(content, separators=(",", ":")) + "\n", encoding="utf-8")


@click.command()
@click.option("--replace", is_flag=True, help="Only for a version that has not been released.")
def main(replace):
    folder = HERE / engine_version()
    if Version(folder.name).is_devrelease:
        raise click.UsageError(f"{folder.name} is a development version. Set the version of the release first.")
    if folder.exists() and not replace:
        raise click.UsageError(f"{folder.name} is frozen. Raise the version, or give --replace if it is not released.")
    with tempfile.TemporaryDirectory() as scratch:
        freeze(draft := Path(scratch, "release"))
        shutil.rmtree(folder, ignore_errors=True)
        shutil.move(draft, folder)


if __name__ == "__main__":
    main()
