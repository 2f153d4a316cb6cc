"""OpenSees recorders with `-xml`: a description of each column, and then the rows of numbers."""

import re
from collections.abc import Iterator
from itertools import chain
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree as guarded

from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results.columns import name_in
from services.files.results.delimited import spaced_rows
from services.files.results.grids import read_grid
from services.files.results.limits import Tally
from services.files.results.recorders import Recorder
from services.files.results.sheets import NOT_UNDERSTOOD, Sheet, refusal
from services.foundations.settings import MB

_LONGEST_HEAD = 16 * MB
_CUT_SHORT = Message(
    "results.unfinished_xml", "is not closed properly; the analysis may have stopped, or ended without `wipe`"
)
# What a response can be, by the name that OpenSees gives it. Strains, stresses and accelerations are none of these.
_RESPONSES: dict[str, dict[str, tuple[str, ...]]] = {
    "ElementOutput": {
        r"U|[du][bl]?\d|e\d|[dD]eformation\w*|theta\w*": ("displacement", "rotation", "drift"),
        r"N|N_2|qb?\d|P\d?|[fF]orce\w*|M\w*": ("force", "moment"),
    },
    "NodeOutput": {r"D[123]": ("floor_displacement",)},
}


def is_recorder_xml(content: bytes) -> bool:
    return b"<OpenSees" in content[:4096].replace(b"\0", b"")


def read_recorder_xml(name: str, lines: Iterator[str], tally: Tally) -> Recorder:
    numbered = enumerate(lines, 1)
    root, first_line = _head(name, numbered)
    outputs = [each for each in root.iter() if each.tag in _RESPONSES]
    if len({output.tag for output in outputs}) != 1:
        raise refusal(name, NOT_UNDERSTOOD)
    tags = [name_in(each.get("eleTag") or each.get("nodeTag") or "", name) for each in outputs]
    quantities = {_quantities(output, tag, name) for output, tag in zip(outputs, tags, strict=True)}
    are_nodes = outputs[0].tag == "NodeOutput"
    if len(quantities) > 1 or (are_nodes and len(set(tags)) < len(tags)):
        raise refusal(name, NOT_UNDERSTOOD)
    sheet = Sheet(name, spaced_rows(_data(name, chain([first_line], numbered))))
    times = len(root.findall(".//TimeOutput"))
    grid = read_grid(sheet, sheet.rows, len(outputs) + times, tally)
    recorder = Recorder(grid, None if are_nodes else tags, quantities.pop(), times > 0)
    if (times > 1 or root.find(".//EnvelopeElementOutput") is not None) and recorder.envelope() is None:
        raise refusal(name, NOT_UNDERSTOOD)
    return recorder


def _head(name: str, lines: Iterator[tuple[int, str]]) -> tuple[Element, tuple[int, str]]:
    """Gives the description, and the rest of the line on which the numbers begin."""
    head, size = [], 0
    for number, line in lines:
        before, found, after = line.partition("<Data>")
        head.append(before)
        if (size := size + len(line) + 1) > _LONGEST_HEAD:
            raise refusal(name, NOT_UNDERSTOOD)
        if found:
            try:
                return guarded.fromstring("".join(head).lstrip() + "</OpenSees>", forbid_dtd=True), (number, after)
            except (ParseError, ValueError):
                raise refusal(name, NOT_UNDERSTOOD) from None
    raise refusal(name, _CUT_SHORT if any("<OpenSees" in line for line in head) else NOT_UNDERSTOOD)


def _data(name: str, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, line in lines:
        before, found, after = line.partition("</Data>")
        yield number, before
        if found:
            for later, rest in chain([(number, after)], lines):
                if rest.strip() not in ("", "</OpenSees>"):
                    raise refusal(f"{name}, line {later}", NOT_UNDERSTOOD)
            return
    raise refusal(name, _CUT_SHORT)


def _quantities(output: Element, tag: str, name: str) -> tuple[str, ...]:
    responses = [(each.text or "").strip() for each in output.iter("ResponseType")]
    if len(responses) == 1:
        for pattern, quantities in _RESPONSES[output.tag].items():
            if re.fullmatch(pattern, responses[0]):
                return quantities
    message = Message(
        "results.unknown_response",
        "records {responses} for {tag}; record one deformation, axial force or displacement for each element or node",
        responses=shown(", ".join(responses)),
        tag=tag,
    )
    raise refusal(name, message)
