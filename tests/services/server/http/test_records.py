import hashlib

import pytest

from tests.support.analyses import DT_S, READING, RECORD, SAMPLES, analysis, upload
from tests.support.needs import shared_file


def test_an_upload_is_kept_byte_for_byte_with_its_hash_in_the_trail(running, http, project):
    content = "地震波\r\n".encode("cp932") + RECORD.replace(b"\n", b"\r\n")
    record = upload(http, content, **READING, project=project, name="波.txt")
    assert (record["points"], record["dt_s"], record["name"]) == (300, DT_S, "波.txt")
    assert record["pga_m_per_s2"] == pytest.approx(abs(SAMPLES).max())
    assert running.http.get(f"/v1/records/{record['id']}/file").content == content
    assert http.get(f"/v1/records/{record['id']}").json() == record
    assert [item["id"] for item in http.get("/v1/records", params={"project": project}).json()["items"]] == [
        record["id"]
    ]
    [event] = http.get("/v1/audit/events", params={"project": project}).json()["items"]
    assert event["details"]["files"]["upload"] == record["sha256"] == hashlib.sha256(content).hexdigest()
    assert http.get("/v1/audit/verify", params={"project": project}).json() == {"valid": True, "events": 1}


def test_the_spectrum_is_given_at_the_periods_asked_for(http):
    record = upload(http)
    spectrum = http.get(f"/v1/records/{record['id']}?periods_s=0.01,0.5").json()["spectrum"]
    rigid, resonant = spectrum["psa_m_per_s2"]
    assert rigid == pytest.approx(record["pga_m_per_s2"], rel=0.02)
    assert resonant > 4 * rigid
    assert http.get(f"/v1/records/{record['id']}?periods_s=0,1").status_code == 422


def test_a_calibration_factor_is_applied_once(http, project):
    record = upload(http, shared_file("records", "AOM0081801241951.NS").read_bytes(), project=project)
    peaks = [record["pga_m_per_s2"], http.get(f"/v1/records/{record['id']}").json()["pga_m_per_s2"]]
    for _ in range(2):
        job = http.post("/v1/analyses", json=analysis(record["id"]), headers={"Prefer": "wait=100"}).json()
        ground = http.get(job["links"]["histories"], params={"quantity": "ground_acceleration_m_per_s2"}).json()
        peaks += [job["result"]["runs"][0]["ground"]["pga_m_per_s2"], max(map(abs, ground["series"]["ground"]))]
    assert peaks == pytest.approx([0.36185] * 6, abs=1e-5)


VELOCITY = b"PEER\nOurs\nVELOCITY TIME SERIES IN UNITS OF CM/SEC\nNPTS= 4, DT= .0100 SEC\n0.1 0.2 -0.1 0.0\n"
CUT_OFF = b"PEER\nOurs\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= 9, DT= .0100 SEC\n0.1 0.2 -0.1 0.0\n"


@pytest.mark.parametrize(
    ("content", "query", "words"),
    [
        (RECORD, {"dt_s": DT_S}, "unit"),
        (RECORD, {"unit": "gal"}, "dt_s"),
        (RECORD, READING | {"unit": "furlong"}, "furlong"),
        (RECORD, READING | {"dt_s": "nan"}, "finite"),
        (RECORD, READING | {"declared_pgv": 3}, "did you mean declared_pgv_cm_per_s"),
        (VELOCITY, {}, "velocity"),
        (CUT_OFF, {}, "9"),
        (b"", READING, ""),
        (bytes(range(256)), READING, ""),
    ],
    ids=["unit", "step", "odd unit", "nan", "misspelt", "velocity", "count", "empty", "binary"],
)
def test_a_refusal_gives_its_reason_and_stores_nothing(idle, project, content, query, words):
    response = idle.post("/v1/records", params=query | {"project": project}, data=content)
    assert response.status_code == 422
    assert words in str(response.json()["errors"]).lower()
    assert idle.get("/v1/audit/events", params={"project": project}).json()["items"] == []


def test_a_form_is_not_taken_for_a_record(idle):
    assert idle.post("/v1/records", params=READING, files={"file": RECORD}).status_code == 415


def test_only_an_upload_is_a_record(idle, project):
    job = idle.post("/v1/analyses", json=analysis(upload(idle)["id"], project=project)).json()
    for name in ("nothing", "%00", job["receipt"]["hash"]):
        assert idle.get(f"/v1/records/{name}").status_code == 404
