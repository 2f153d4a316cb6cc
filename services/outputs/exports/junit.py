"""The results as a JUnit report, which has a failure exactly when the job does not pass."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rules.engine.result_types import Check, MemberResult, Result
from services.outputs.exports.tables import reason_of, summary, writable
from services.outputs.findings import deciding, finding_of
from services.outputs.formats import number_text, place_text, ratio_text
from services.outputs.reports.subject import Subject
from services.outputs.run_names import RunNames

_VERDICTS = {"pass": "pass", "waived": "pass", "not_checked": "incomplete", "fail": "fail"}  # by that of a check


class Case(NamedTuple):
    group: str
    name: str
    verdict: str
    reason: str = ""
    details: Sequence[str] = ()
    notes: Sequence[str] = ()  # never a user's text, since some build servers read commands in a test's output


def write_junit(subject: Subject[Result]) -> bytes:
    facts, cases = summary(subject), _cases(subject)
    failures = sum(case.verdict != "pass" for case in cases)
    counts = {"tests": str(len(cases)), "failures": str(failures), "errors": "0"}
    root = Element("testsuites", counts, name="kentei")
    suite = SubElement(root, "testsuite", counts, name=writable(facts.get("title") or subject.type), skipped="0")
    properties = SubElement(suite, "properties")
    for name, value in facts.items():
        SubElement(properties, "property", name=writable(name), value=writable(str(value)))
    for case, name in zip(cases, _distinct_names(cases), strict=True):
        element = SubElement(suite, "testcase", classname=case.group, name=name)
        if case.verdict != "pass":
            message = writable(f"{case.verdict}: {case.reason}")
            failure = SubElement(element, "failure", type=case.verdict, message=message)
            failure.text = writable("\n".join(case.details)) or message
        if case.notes:
            SubElement(element, "system-out").text = "\n".join(case.notes)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))


def _cases(subject: Subject[Result]) -> list[Case]:
    presenter, verdict, runs = subject.presenter, subject.result["verdict"], subject.presenter.run_names()
    own = (check for check in presenter.job_findings()["checks"] if not check.get("advisory"))
    cases = [_of_check(check, runs) for check in own if check["verdict"] != "not_applicable"]
    if not presenter.lists_candidates:  # which are alternatives, and not parts of a design
        cases += [_of_member(member, runs) for member in presenter.members]
    if not cases or (verdict != "pass" and all(case.verdict == "pass" for case in cases)):
        search, answer, _ = presenter.facts()
        details = [f"{name}: {value}" for name, value in {**search, **answer}.items() if value is not None]
        reason = "no candidate passes" if presenter.lists_candidates else answer.get("reason")
        cases.append(Case("job", subject.type, verdict, str(reason or "the job does not pass"), details))
    return cases


def _of_check(check: Check, runs: RunNames) -> Case:
    line, notes = _line(check, runs), [f"Waived: {check['rule']}"] if check["verdict"] == "waived" else []
    return Case(check["rule"].partition(".")[0], check["rule"], _VERDICTS[check["verdict"]], line, notes=notes)


def _of_member(member: MemberResult, runs: RunNames) -> Case:
    notes = [f"Waived: {check['rule']}" for check in deciding(member, "waived")]
    notes += dict.fromkeys(f"Warning: {warning['id']}" for warning in member["warnings"])
    if member["governing"]:
        notes.insert(0, f"Governing: {member['governing']}, ratio {ratio_text(member['ratio'], member['verdict'])}")
    details = [_line(check, runs) for verdict in ("fail", "not_checked") for check in deciding(member, verdict)]
    reason = reason_of(member, runs) or member.get("reason") or "no rule shows that it passes"
    return Case(member["kind"], member["mark"], member["verdict"], reason, details, notes)


def _line(check: Check, runs: RunNames) -> str:
    parts = [f"{check['rule']} {'fails' if check['verdict'] == 'fail' else 'is not checked'}"]
    if check["verdict"] == "fail":
        sides = f"{number_text(check['demand'])} / {number_text(check['capacity'])} {check['unit']}".rstrip()
        parts.append(f"ratio {ratio_text(check['ratio'], 'fail')} ({sides})")
    return "; ".join(filter(None, [*parts, place_text(check, runs.name), runs.in_text(finding_of(check) or "")]))


def _distinct_names(cases: Sequence[Case]) -> Iterator[str]:
    """A build server may keep only one of the tests that share a name, and so hide a failure."""
    counts, taken = Counter[str](), set[str]()
    for case in cases:
        name = first = writable(case.name)
        while name in taken:
            counts[first] += 1
            name = f"{first} ({counts[first] + 1})"
        taken.add(name)
        yield name
