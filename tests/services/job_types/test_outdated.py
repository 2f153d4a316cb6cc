"""A result is computed today, and its basis is then made to look older."""

import pytest

from rules.registry import BUILT_IN, all_rules
from services.foundations.examples import bundled
from services.job_types.basis import MOST_SHAPES, basis_of
from services.job_types.outdated import outdated_rules
from services.job_types.registry import JOB_TYPES
from services.job_types.workspace import Workspace
from tests.support.analyses import frame
from tests.support.uploads import brace

MOTIONS = {"motions": [{"synthetic": {"spectrum": "jp_level_2", "seed": 1}}], "time_step_s": 0.02}
OF_A_PART = {"building.bolt_elongation"}  # nothing else tells that the frame has such joints
JOBS = {
    "check": ("check", {"members": [kind.example for kind in BUILT_IN]}),
    "cyclic test": ("cyclic_test", {"member": brace("B1"), "sine": {"amplitude_mm": 20, "cycles": 1}}),
    "shear model": (
        "analysis",
        {"shear_model": {"storeys": bundled("unbraced")["shear_model"]["storeys"][:1]}} | MOTIONS,
    ),
    "frame": ("analysis", {"frame": frame(), "free_vibration_s": 1} | MOTIONS),
}


def basis_for(type_name, body):
    return basis_of(type_name, body, (), JOB_TYPES[type_name].compute(body, Workspace()))


def outdated_without(rule, basis):
    versions = {name: version for name, version in basis["versions"].items() if name != rule}
    return outdated_rules(basis | {"versions": versions, "applied": OF_A_PART & {*basis["applied"]}})


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_a_rule_that_applies_is_named_if_it_is_newer_than_the_job(job):
    basis = basis_for(*job)
    assert outdated_rules(basis) == []
    assert basis["applied"]
    for rule in basis["applied"]:
        assert outdated_without(rule, basis) == [rule]
        assert outdated_rules(basis | {"versions": basis["versions"] | {rule: all_rules()[rule].version - 1}}) == [rule]


def test_a_new_rule_on_a_part_that_no_member_has_is_not_named():
    plain = {name: value for name, value in brace("B1").items() if name != "plates"}
    basis = basis_for("check", {"members": [plain]})
    for rule in ("timber_brb.plate_bulging", "timber_brb.fatigue"):
        assert outdated_without(rule, basis) == []
    assert outdated_without("timber_brb.plausible_inputs", basis) == ["timber_brb.plausible_inputs"]


def test_with_too_many_shapes_a_new_rule_is_taken_to_apply():
    result = JOB_TYPES["check"].compute({"members": [brace("B1")]}, Workspace())
    members = [brace("B1") | {"shape": str(number)} for number in range(MOST_SHAPES + 1)]
    basis = basis_of("check", {"members": members}, (), result)
    assert outdated_without("timber_brb.plate_bulging", basis) == ["timber_brb.plate_bulging"]
    assert outdated_without("timber_brb.fatigue", basis) == []


def test_each_type_says_whether_it_enters_the_register():
    left_out = {name for name, job_type in JOB_TYPES.items() if not job_type.enters_register}
    assert left_out == {"cyclic_test", "sizing"}
