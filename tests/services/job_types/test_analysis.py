from calc.dynamics import run
from services.files.histories import Histories, history_name
from services.foundations.settings import Settings
from services.job_types.analysis import ANALYSIS
from services.job_types.workspace import Workspace
from services.scripting.local import Local
from tests.support.analyses import READING, RECORD, analysis


def test_the_runs_of_a_job_share_its_room_for_histories(monkeypatch):
    monkeypatch.setattr(run, "SET_HISTORY_VALUES", 40_000)  # a run has 4,603 steps of 7 values
    local = Local(Settings())
    record = local.upload(RECORD, "record", **READING)

    def shaken(count):
        workspace = Workspace(record=local.record)
        result = ANALYSIS.compute(analysis(record, *[{}] * count), workspace)
        return result["runs"][0], Histories(workspace.files[history_name(0)]).step_s

    (alone, whole_s), (shared, thinned_s) = shaken(1), shaken(3)
    assert (whole_s, thinned_s) == (0.005, 0.015)
    assert shared == alone


def test_a_record_of_zeros_does_not_pass_in_silence():
    local = Local(Settings())
    live, dead = (local.upload(content, "record", **READING) for content in (RECORD, b"0\n" * 50))
    for records, warned in (([live], False), ([live, dead], True)):
        result = local.run(ANALYSIS, analysis(live, motions=[{"record": each} for each in records]), lambda _: None)
        assert ("building.not_shaken" in [warning["id"] for warning in result["warnings"]]) == warned
