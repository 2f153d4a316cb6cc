import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

from calc.motion import Motion
from services.files.histories import Histories, history_name
from services.files.record_summary import Record, spectrum_of
from services.foundations.examples import bundled
from services.foundations.language import translator
from services.job_types.analysis import ANALYSIS
from services.job_types.cyclic_test import CYCLIC_TEST
from services.job_types.workspace import Workspace
from services.outputs.reports import analysis, plots
from services.outputs.reports.input_tables import entries, storey_tables
from services.outputs.reports.sections import section_html
from services.outputs.reports.subject import Subject

HOSTILE = '<script>x</script> {{ 7*7 }} $\\frac$ "柱"'
JOINT_NOTE = "No time history is stored for a joint"


def computed(job_type, body, **options):
    workspace = Workspace(**options)
    result = job_type.compute(body, workspace)
    return Subject(job_type.name, body, result, workspace.files.__getitem__, workspace.record)


def shaken(name, **changes):
    body = bundled(name)
    return computed(ANALYSIS, body | {"motions": body["motions"][:2]} | changes)


@pytest.fixture(scope="module")
def braced():
    return shaken("timber-braced")


def test_a_brace_has_its_own_loop_from_the_run_and_place_of_its_check(braced):
    loop = analysis.analysis_section(braced, "en")["loops"][0]
    assert loop.mark == max(braced.result["members"], key=lambda member: member["ratio"])["mark"]
    stored = Histories(braced.file(history_name(loop.check["run"])))
    own = (stored.series(name)[loop.check["placement"]] for name in ("member_displacement_mm", "member_force_kn"))
    assert loop.plot == plots.loop_plot(*own, "Displacement (mm)", "Force (kN)")
    assert not loop.of_storey


def test_a_joint_shows_its_storey_and_says_so():
    html = section_html(shaken("wedge-joints"), "en")
    assert html.count(JOINT_NOTE) == 2
    assert "Storey shear (kN)" in html


def test_the_runs_table_agrees_with_the_stored_checks(braced):
    runs = analysis.analysis_section(braced, "en")["runs"]
    for name, check in zip(("peak", "residual"), braced.result["checks"], strict=False):
        assert max(run[name] for run in runs) == runs[check["run"]][name] == pytest.approx(check["demand"])


def test_many_runs_keep_the_spectrum_of_the_governing_one():
    count = analysis.MOST_SPECTRA + 2
    one = shaken("unbraced", motions=bundled("unbraced")["motions"][:1])
    checks = [check | {"run": count - 1} for check in one.result["checks"]]
    result = one.result | {"runs": one.result["runs"] * count, "checks": checks}
    many = replace(one, result=result, file=lambda name: one.file(re.sub(r"\d+", "0", name, count=1)))
    spectra = analysis.analysis_section(many, "en")["spectra"]
    assert len(spectra) == analysis.MOST_SPECTRA
    assert count - 1 in spectra


def test_a_collapse_and_a_short_free_vibration_are_said():
    motion = {"synthetic": {"spectrum": "jp_level_2"}}
    html = section_html(shaken("unbraced", motions=[motion | {"scale": 100}]), "en")
    assert "Collapsed" in html
    assert "These runs collapsed or did not converge" in html
    assert "too short" not in html
    assert "too short" in section_html(shaken("unbraced", motions=[motion], free_vibration_s=1), "en")


def test_missing_files_are_said(braced):
    html = section_html(replace(braced, file={}.__getitem__), "en")
    assert "The time histories are not available" in html
    assert "The motion is not available" in html


def test_alike_storeys_share_a_row_and_defaults_are_marked():
    braces = {"braces": [{"member": "B"}]}
    request = {"frame": {"storeys": [braces, braces, {}, braces, braces]}}
    inputs = entries(request, {"frame.storeys[4].braces[0].count": 1}, "frame")
    (table,) = storey_tables(inputs, translator("en"))
    member = ("B", False)
    assert table.rows == [("1–2", [member, None]), ("4", [member, None]), ("5", [member, ("1", True)])]


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_cyclic_test_has_each_cycle_and_keeps_a_mark_as_text(language):
    member = bundled("wedge-joints")["members"][0] | {"mark": HOSTILE}
    subject = computed(CYCLIC_TEST, {"member": member, "sine": {"amplitude_rad": 0.02, "cycles": 3}})
    html = section_html(subject, language)
    assert "<script" not in html
    assert HOSTILE in unescape(str(html))
    assert translator(language)("Moment (kNm)") in html
    rows = re.findall(r'<tr><td>\d+</td>\s*<td class="number">0.02</td><td class="number">(.*?)<', html)
    assert np.array(rows, float) == pytest.approx([cycle["energy_knm"] for cycle in subject.result["cycles"]], 1e-3)


def test_a_member_that_never_moves():
    body = {"member": bundled("timber-braced")["members"][0], "history": {"displacement_mm": [0]}}
    assert "there are no cycles" in section_html(computed(CYCLIC_TEST, body), "en")


def test_a_record_has_its_scaled_spectrum_and_its_name_as_text():
    motion = Motion(np.sin(np.arange(300) / 10), 0.01)
    summary = {name: getattr(motion, name) for name in ("points", "dt_s", "pga_m_per_s2", "pgv_cm_per_s")}
    record = Record(summary | {"name": HOSTILE, "component": None, "declared_pgv_cm_per_s": None}, lambda: motion)
    body = bundled("unbraced") | {"motions": [{"record": "r", "scale": 0.5}]}
    subject = computed(ANALYSIS, body, record=lambda _: record)
    html = str(section_html(subject, "en"))
    assert plots.spectrum_plot(spectrum_of(motion.scaled(0.5)), "en", subject.result["first_period_s"]) in html
    assert "<script" not in html
    assert HOSTILE in unescape(html)
