"""Assessments of other programs' files, and of the histories of our own analyses."""

import shutil

import pytest

from services.files.histories import Histories, history_name
from services.foundations.examples import bundled
from services.job_types.analysis import ANALYSIS
from services.job_types.workspace import Workspace
from services.scripting import InvalidInput, assess
from tests.support.assessments import SAMPLES, checks, sample

DEMANDS = sample("opensees/demands.json")
REQUEST = sample("opensees/request.json")


@pytest.fixture
def assessed(monkeypatch):
    def run(name, **changes):
        monkeypatch.chdir((SAMPLES / name).parent)
        return assess(sample(name) | changes)

    return run


def demands(judged, rules):
    return {check["rule"]: check["demand"] for check in judged["checks"] if check["rule"] in rules}


def assert_strains(result):
    for member in result["members"]:
        expected = DEMANDS["members"][member["mark"]]["mortar_brb.core_strain"]
        assert checks(member)["core_strain"]["demand"] == pytest.approx(expected, rel=DEMANDS["rel_tol"])


def in_place_of_deformation(name):
    return [entry | {"file": entry["file"].replace("deformation.out", name)} for entry in REQUEST["results"]]


def test_opensees_recorders_pass_with_the_derived_demands(assessed):
    result = assessed("opensees/request.json")
    assert (result["verdict"], len(result["elements"]), result["unmapped"]) == ("pass", 6, [])
    for judged, expected in [
        (result, DEMANDS["building"]),
        *zip(result["members"], DEMANDS["members"].values(), strict=True),
    ]:
        assert demands(judged, expected) == pytest.approx(expected, rel=DEMANDS["rel_tol"])


def test_the_xml_gives_what_the_text_gives(assessed):
    text, xml = (
        assessed("opensees/request.json", results=in_place_of_deformation(f"deformation.{end}"))
        for end in ("out", "xml")
    )
    assert xml | {"files": []} == text | {"files": []}


def test_an_envelope_gives_the_peak_strain_and_no_fatigue(assessed):
    result = assessed("opensees/request.json", results=in_place_of_deformation("envelope.out"))
    assert_strains(result)
    assert {checks(member)["fatigue"]["verdict"] for member in result["members"]} == {"not_checked"}


def test_links_give_the_same_peaks_but_no_residual_drift(assessed):
    result = assessed("csi/links.json")
    assert_strains(result)
    assert checks(result)["peak_drift"]["demand"] == pytest.approx(DEMANDS["building"]["building.peak_drift"], rel=1e-3)
    assert (result["verdict"], checks(result)["residual_drift"]["verdict"]) == ("incomplete", "not_checked")
    assert result["skipped"] == [{"file": "links.xlsx", "case": "Dead"}]


def test_the_forces_of_yielding_braces_leave_their_strain_unknown(assessed):
    result = assessed("csi/brace_forces.json")
    assert result["verdict"] == "incomplete"
    assert {checks(member)["core_strain"]["verdict"] for member in result["members"]} == {"not_checked"}


def test_a_table_that_is_cut_short_names_its_element(assessed):
    result = assessed("csi/links_cut_short.json")
    assert (result["verdict"], "element 102 " in checks(result)["complete"]["reason"]) == ("incomplete", True)
    assert [element["verdict"] for element in result["elements"]] == ["pass", "incomplete"]


def test_the_bundled_example_passes():
    result = assess(bundled("opensees-frame"))
    assert (result["verdict"], result["warnings"]) == ("pass", [])
    assert_strains(result)


@pytest.fixture
def copied(tmp_path, monkeypatch):
    """The OpenSees sample, in a working directory where it may be changed."""
    monkeypatch.chdir(shutil.copytree(SAMPLES / "opensees", tmp_path / "opensees"))
    return tmp_path / "opensees"


def test_other_separators_encodings_and_line_ends_give_the_same_answer(copied):
    clean = assess(REQUEST)
    ways = [(",", "utf-8-sig", "\r\n"), ("\t", "utf-16", "\r\n"), (";", "cp932", "\r")] * 2
    for entry, (separator, encoding, end) in zip(REQUEST["results"], ways, strict=True):
        lines = (copied / entry["file"]).read_text().splitlines()
        (copied / entry["file"]).write_bytes(end.join(separator.join(line.split()) for line in lines).encode(encoding))
    assert assess(REQUEST) | {"files": []} == clean | {"files": []}


def _changed_line(folder, change):
    lines = (folder / "wave1/deformation.out").read_text().splitlines()
    lines[99] = change(lines[99])
    (folder / "wave1/deformation.out").write_text("\n".join(lines))


BAD = {
    "no unit": (lambda _, entry: entry.pop("unit"), "results[0].unit"),
    "columns": (lambda _, entry: entry.update(elements=["101", "102", "201"]), "wave1/deformation.out, line 1"),
    "repeated element": (lambda _, entry: entry.update(elements=["101"] * 6), "wave1/deformation.out"),
    "uneven times": (
        lambda folder, _: _changed_line(folder, lambda line: "2.009" + line[line.index(" ") :]),
        "line 100",
    ),
    "not a number": (
        lambda folder, _: _changed_line(folder, lambda line: line.rsplit(None, 1)[0] + " nan"),
        "line 100",
    ),
    "empty": (lambda folder, entry: (folder / entry["file"]).write_text(""), "wave1/deformation.out"),
    "not understood": (lambda folder, entry: (folder / entry["file"]).write_text("a,b\nc,d\n"), "deformation.out"),
    "given twice": (lambda _, entry: entry.update(case="wave2"), "wave2/deformation.out"),
}


@pytest.mark.parametrize(("spoil", "place"), BAD.values(), ids=BAD)
def test_a_bad_file_has_one_fault_with_its_place(copied, spoil, place):
    request = sample("opensees/request.json")
    spoil(copied, request["results"][0])
    with pytest.raises(InvalidInput) as refused:
        assess(request)
    [fault] = refused.value.faults
    assert place in fault.path


def test_one_file_in_the_wrong_unit_is_not_hidden_by_the_others(copied):
    request = sample("opensees/request.json")
    request["results"][3]["unit"] = request["results"][2]["unit"] = "mm"
    reason = checks(assess(request))["moved"]["reason"]
    assert ("wave2/deformation.out" in reason, "wave1/floors.out" in reason, "force.out" in reason) == (
        True,
        True,
        False,
    )


@pytest.mark.parametrize("name", ["timber-braced", "mortar-braced", "rubber-40c", "rc-improved"])
def test_the_histories_of_an_analysis_give_its_demands(name):
    body, workspace = bundled(name), Workspace()
    body |= {"motions": body["motions"][:1], "limits": {"peak_drift_rad": 0.001}}  # a failure needs no further runs
    analysed = ANALYSIS.compute(body, workspace)
    stored, model = Histories(workspace.files[history_name(0)]), body["shear_model"]
    drifts, series, elements = stored.series("drift_rad"), {}, []
    for number, storey in enumerate(model["storeys"]):
        for index, brace in enumerate(storey.get("braces", ())):
            path = f"shear_model.storeys[{number}].braces[{index}]"
            series[path] = {each: stored.series(f"member_{each}")[path] for each in ("displacement_mm", "force_kn")}
            elements.append({"id": path, "member": brace["member"]})
        if "member" in storey["spring"]:
            series[f"beam {number}"] = {"drift_rad": drifts[f"storey_{number + 1}"]}
            elements.append({"id": f"beam {number}", "member": storey["spring"]["member"]})
    case = {
        "name": "run 0",
        "dt_s": stored.step_s,
        "free_vibration_s": analysed["free_vibration_s"],
        "elements": series,
    }
    case["storeys"] = {storey: {"drift_rad": drifts[storey]} for storey in stored.columns["drift_rad"]}
    result = assess({"members": body["members"], "elements": elements, "cases": [case], "limits": body["limits"]})
    for ours, theirs in zip([result, *result["members"]], [analysed, *analysed["members"]], strict=True):
        expected = {check["rule"]: check["demand"] for check in theirs["checks"] if check["demand"] is not None}
        assert demands(ours, expected) == pytest.approx(expected, rel=0.01)
