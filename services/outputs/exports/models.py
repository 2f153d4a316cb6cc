"""Results on a model's elements. These functions run in a process of their own, since IfcOpenShell can crash."""

import tempfile
import uuid
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.placement
import ifcopenshell.util.unit
import numpy as np

from calc.equation import Array
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import MemberResult
from rules.engine.verdicts import worst
from services.files.ifc.damage import Damage
from services.files.ifc.geometry import Geometry, Unmeasurable, shapes_of
from services.files.ifc.lengths import ends_of
from services.files.ifc.opening import open_ifc, unpacked
from services.files.ifc.property_sets import PREFIX
from services.files.ifc.relations import Relations
from services.foundations.errors import CannotCompute
from services.foundations.settings import MB, Settings
from services.outputs.exports import step
from services.outputs.exports.tables import reason_of, writable
from services.outputs.findings import deciding, main_warnings, range_warnings, untested_rows
from services.outputs.formats import number_text, ratio_text

RESULT_SET = f"{PREFIX}result"
_TEXTS = ("Reason", "Warnings", "OutsideTestedRange", "WaivedDoubts", "OutdatedRules")
_LONGEST_LABEL = 255
_FIRST_VIEWPOINT = "viewpoint.bcfv"  # BCF 2.1 requires this name
_MAX_BYTES = Settings.max_model_mb * MB


def write_ifc(content: bytes, members: Sequence[MemberResult], summary: Json, max_bytes: int = _MAX_BYTES) -> bytes:
    model, _, text = _open(content, max_bytes)
    removals, added = _without_results(model), []
    model.create_entity("IfcPropertySingleValue", id=step.highest_number(text) + 1)  # numbering goes on from here
    sharing: dict[str, list[MemberResult]] = {}
    for member in members:
        sharing.setdefault(member["external_id"], []).append(member)
    for elements, alike in zip(_elements(model, list(sharing)), sharing.values(), strict=True):
        # A faulty model gives two elements one GlobalId. Neither may then show the other's pass.
        verdict = worst({member["verdict"] for member in alike})
        values = _properties(next(member for member in alike if member["verdict"] == verdict), summary)
        for element in elements:
            added += _attach(model, element, values)
    return step.edited(text, removals, (entity.to_string() for entity in added))


def write_bcf(content: bytes, members: Sequence[MemberResult], summary: Json, max_bytes: int = _MAX_BYTES) -> bytes:
    from bcf.geometry import camera_vectors_from_target_position
    from bcf.v2.bcfxml import BcfXml
    from bcf.v2.visinfo import build_camera_from_vectors
    from xsdata.models.datatype import XmlDateTime

    model, damage, _ = _open(content, max_bytes)
    relations, geometry = Relations(model, damage), Geometry(damage)
    issues = BcfXml.create_new(writable(summary.get("project", "default")))
    metres = ifcopenshell.util.unit.calculate_unit_scale(model)
    when = datetime.fromisoformat(summary["finished_at"]) if "finished_at" in summary else datetime.now(UTC)

    def add_topic(name: int | str, title: str, lines: Sequence[str], topic_type: str) -> Any:
        description = "\n".join([*lines, *_origin(summary)])
        topic = issues.add_topic(writable(title), writable(description), "kentei", topic_type, "Open")
        topic.topic.creation_date = XmlDateTime.from_datetime(when)
        if "receipt_hash" in summary:  # so that importing a job twice does not double its topics
            topic.topic.guid = str(uuid.uuid5(uuid.NAMESPACE_URL, f"kentei:{summary['job']}/{name}"))
            topic._topic_dir = Path(topic.topic.guid)  # type: ignore[assignment]
        return topic

    if "outdated_rules" in summary:  # a file without topics would say that all is well
        add_topic("outdated", "The result is outdated", [], "Warning")
    wanting = [(number, member) for number, member in enumerate(members) if member["verdict"] != "pass"]
    found = _elements(model, [member["external_id"] for _, member in wanting])
    for (number, member), (element, *_) in zip(wanting, found, strict=True):
        title = f"{member['mark']}: {member['verdict']}"
        if member["waived"]:
            title += f" ({member['waived']} waived)"
        topic = add_topic(number, title, _findings(member), "Error" if member["verdict"] == "fail" else "Warning")
        centre = _centre(element, relations, geometry) * metres
        # An assembly has no shape of its own, so a viewer would show nothing without its parts.
        shown = [element, *([] if shapes_of(element) else relations.parts(element))]
        view = topic.add_viewpoint_from_point_and_guids(centre, *filter(None, (each.GlobalId for each in shown)))
        assert topic.markup
        [listed] = topic.markup.viewpoints
        topic.viewpoints[_FIRST_VIEWPOINT] = topic.viewpoints.pop(listed.viewpoint or "")
        listed.viewpoint = _FIRST_VIEWPOINT
        position, direction, down = camera_vectors_from_target_position(centre)
        up = down if down[2] > 0 else [-part for part in down]
        view.visualization_info.perspective_camera = build_camera_from_vectors(position, direction, up)
    with tempfile.TemporaryDirectory() as folder:
        issues.save(path := Path(folder, "issues.bcf"))
        return path.read_bytes()


def _open(content: bytes, max_bytes: int) -> tuple[Any, Damage, bytes]:
    """Give the model, its damage, and its text in an encoding that ASCII can be added to."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "model")).write_bytes(content)
        (model, damage), text = open_ifc(path, max_bytes), unpacked(path, max_bytes)
    return model, damage, text.decode("utf-16").encode() if text.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else text


def _elements(model: Any, global_ids: Sequence[str]) -> list[list[Any]]:
    by_id: dict[str, list[Any]] = {}
    for product in model.by_type("IfcProduct"):
        by_id.setdefault(product.GlobalId, []).append(product)
    if missing := [each for each in global_ids if each not in by_id]:
        raise CannotCompute(
            Message("no_such_element", "The model has no element with the GlobalId {id}.", id=missing[0])
        )
    return [by_id[each] for each in global_ids]


def _without_results(model: Any) -> dict[int, str | None]:
    """Remove results from every element and type: an old pass must not outlive a job that did not check it."""
    earlier = {each for each in model.by_type("IfcPropertySet") if each.Name == RESULT_SET}
    edits: dict[int, str | None] = dict.fromkeys(each.id() for each in earlier)
    for result in earlier:
        for each in result.HasProperties or ():
            if earlier.issuperset(model.get_inverse(each)):  # exporters share equal properties between sets
                edits[each.id()] = None
    for user in {user for result in earlier for user in model.get_inverse(result)}:
        if user.is_a("IfcTypeObject"):
            user.HasPropertySets = [each for each in user.HasPropertySets if each not in earlier] or None
            edits[user.id()] = user.to_string()
        elif user.is_a("IfcRelDefinesByProperties"):
            edits[user.id()] = None
        else:
            raise CannotCompute(
                Message(
                    "earlier_result_in_use",
                    "An earlier {name} cannot be replaced, since #{entity} refers to it.",
                    name=RESULT_SET,
                    entity=user.id(),
                )
            )
    return edits


def _properties(member: MemberResult, summary: Json) -> Json:
    ratio = member.get("ratio")
    values = {
        "Verdict": member["verdict"],
        "Waived": member["waived"],
        "Mark": member["mark"],
        "Kind": member.get("kind"),
        "Governing": member.get("governing"),
        "Ratio": None if ratio is None else float(ratio),
        "RatioText": ratio_text(ratio, "fail" if member.get("governing") else ""),
        "Reason": reason_of(member),
        "Warnings": " ".join(warning["message"] for warning in main_warnings(member)) or None,
        "WarningCount": len(main_warnings(member)),
        "OutsideTestedRange": "; ".join(_untested(member)) or None,
        "OutsideTestedRangeCount": len(range_warnings(member)),
        "WaivedDoubts": " ".join(_waived_doubts(member)) or None,
        "OutdatedRules": summary.get("outdated_rules"),
        "Job": summary["job"],
        "ReceiptSequence": summary.get("receipt_sequence"),
        "ReceiptHash": summary.get("receipt_hash"),
        "EngineVersion": summary["engine_version"],
    }
    return {name: value for name, value in values.items() if value is not None}


def _untested(member: MemberResult) -> list[str]:
    return [f"{row.field} = {row.value} (tested: {row.range})" for row in untested_rows(member)]


def _waived_doubts(member: MemberResult) -> list[str]:
    return [f"{check['rule']} is waived: {check['doubt']}" for check in deciding(member, "waived") if "doubt" in check]


def _attach(model: Any, element: Any, values: Json) -> list[Any]:
    def typed(name: str, value: str | float) -> Any:
        if not isinstance(value, str):
            return model.create_entity("IfcInteger" if isinstance(value, int) else "IfcReal", value)
        is_long = name in _TEXTS or len(value) > _LONGEST_LABEL
        return model.create_entity("IfcText" if is_long else "IfcLabel", writable(value))

    history, new_id = element.OwnerHistory, ifcopenshell.guid.new  # IFC2X3 requires a history
    properties = [model.createIfcPropertySingleValue(name, None, typed(name, value)) for name, value in values.items()]
    result = model.createIfcPropertySet(new_id(), history, RESULT_SET, None, properties)
    return [
        *properties,
        result,
        model.createIfcRelDefinesByProperties(new_id(), history, None, None, [element], result),
    ]


def _findings(member: MemberResult) -> list[str]:
    lines = [
        f"{check['rule']} fails: ratio {ratio_text(check['ratio'], 'fail')}, "
        f"demand {number_text(check['demand'])}, capacity {number_text(check['capacity'])} {check['unit']}".rstrip()
        for check in deciding(member, "fail")
    ]
    lines += [f"{check['rule']} is not checked: {check['reason']}" for check in deciding(member, "not_checked")]
    lines += _waived_doubts(member)
    lines += [f"Warning: {warning['message']}" for warning in main_warnings(member)]
    if untested := _untested(member):
        lines += [f"Outside the tested range ({len(untested)}):", *(f"  {line}" for line in untested)]
    return lines


def _origin(summary: Json) -> Iterator[str]:
    if rules := summary.get("outdated_rules"):
        yield f"Submit the job again, because these rules were corrected or added after it: {rules}."
    yield f"Job: {summary['job']}. kentei {summary['engine_version']}."


def _centre(element: Any, relations: Relations, geometry: Geometry) -> Array:
    """The centre is in the model's unit. Some exporters place every element at the origin, so its shape comes first."""
    with suppress(Unmeasurable):
        if (ends := ends_of(element, relations, geometry).points) is not None:
            return np.asarray(ends.mean(axis=0))
    return np.asarray(ifcopenshell.util.placement.get_local_placement(element.ObjectPlacement)[:3, 3])
