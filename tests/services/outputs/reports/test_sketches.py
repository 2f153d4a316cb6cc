import re
from xml.etree import ElementTree

import pytest

from rules.registry import BUILT_IN, kinds
from services.outputs.reports.colours import ACCENT
from services.outputs.reports.sketches import elevation, sketch
from tests.rules.generators import changed, random_members


def texts(svg):
    """The texts of a drawing, once it is known to be well formed, free of styles and ids, and inside its frame."""
    root = ElementTree.fromstring(svg)
    _, _, width, height = map(float, root.get("viewBox").split())
    assert height < 1000
    for node in root.iter():
        assert node.tag in {"svg", "g", "polygon", "polyline", "circle", "text", "tspan"}
        assert not {"id", "style"} & set(node.attrib)
        points = [point.split(",") for point in node.get("points", "").split()]
        points += [(node.get(x), node.get(y)) for x, y in (("x", "y"), ("cx", "cy")) if x in node.attrib]
        assert all(0 <= float(x) <= width and 0 <= float(y) <= height for x, y in points), node.attrib
    return ["".join(node.itertext()).replace("\u200b", "") for node in root.iter("text")]


def frame(storeys, bays, mark="B1"):
    braces = [{"bay": 1, "member": mark}, {"bay": bays, "direction": "up_left"}]
    storey = {"height_mm": 3500, "braces": braces, "beam": {}, "beam_joint": {"type": "wedge"}}
    return {"frame": {"bays_mm": [6400] * bays, "storeys": [storey] * storeys, "base": {"member": "J1"}}}


def shear_model(storeys, mark="B1"):
    braces = [{"member": mark, "count": 2, "angle_deg": 40}]
    storey = {"height_mm": 3500, "mass_t": 120, "spring": {"law": "bilinear"}, "braces": braces}
    return {"shear_model": {"storeys": [storey] * storeys}}


@pytest.mark.parametrize("kind", BUILT_IN, ids=lambda kind: kind.name)
def test_any_valid_member_stays_inside_its_drawing(kind):
    for member in random_members(kind, seed=7, count=200):
        assert not re.search(r"\\|\bnan\b|\binf\b", " ".join(texts(sketch(member, "en"))))


@pytest.mark.parametrize(
    ("kind", "changes", "shown"),
    [
        ("timber_brb", {"length_mm": 4987.5}, ["L0 = 4987.5", "Core Bc = 120, tc = 22", "tr = 22", "gusset ends"]),
        ("mortar_brb", {}, ["Lp = 940", "l2 = 376.5", "A2 = 22600 mm²", "lk = 2351", "θ = 45°"]),
        ("steel_brb", {}, ["L0 = 5200", "Lin = 380", "Tube tr = 9", "Dn = 190", "tn = 25", "gusset ends"]),
        ("rc_beam", {}, ["L = 7000", "S = 800", "ak = 2570 mm²", "improved"]),
        ("wedge_joint", {"wedge": False}, ["d1 = 424, n1 = 2", "a = 650", "M39 ABR490", "without wedges"]),
        ("rubber_damper", {}, ["d = 10", "A = 100000 mm²", "U = 15, T = 1 s"]),
        ("viscous_brb", {}, ["Lp = 2000", "tf = 1, te = 2"]),
    ],
)
def test_dimensions_are_the_inputs_or_their_defaults(kind, changes, shown):
    written = "|".join(texts(sketch(changed(dict(kinds()[kind].example), changes), "en")))
    assert [text for text in shown if text not in written] == []


@pytest.mark.parametrize("kind", BUILT_IN, ids=lambda kind: kind.name)
def test_no_english_is_left_in_japanese(kind):
    for member in random_members(kind, seed=8, count=30):
        assert not re.search("[a-z]{4}", " ".join(texts(sketch(member, "ja"))))


def test_a_kind_of_a_pack_has_no_sketch():
    assert sketch({"kind": "steel_tie", "mark": "T1"}, "en") is None


@pytest.mark.parametrize("request_", [frame(1, 1), frame(60, 20), shear_model(1), shear_model(100)])
def test_every_storey_has_its_height_and_marks(request_):
    (model,) = request_.values()
    written = texts(elevation(request_, "en"))
    assert written.count("3500") == sum("B1" in text for text in written) == len(model["storeys"])


def test_a_beam_joint_is_drawn_only_where_the_model_has_it():
    def drawn(beam, **more):
        request = frame(1, 2)
        request["frame"] |= {"base": {"type": "fixed"}, **more}
        request["frame"]["storeys"][0]["beam"] = beam
        svg = elevation(request, "en")
        joints = [each for each in ElementTree.fromstring(svg).iter("circle") if each.get("stroke") == ACCENT]
        return len(joints), any("wedge joint" in text for text in texts(svg))

    assert drawn({}) == (4, True)
    assert drawn({"ends": "pinned_left"}) == (2, True)
    assert drawn({"ends": "pinned"}) == (0, False)
    assert drawn({}, column_head_joint={"type": "slip"}) == (3, True)  # the column head, and the two outer ends


def test_absurd_storeys_and_bays_stay_inside():
    request = frame(3, 3)
    request["frame"]["bays_mm"] = [1e-6, 1e9, 1]
    request["frame"]["storeys"] = [{"height_mm": height} for height in (1e9, 1e-6, 3000)]
    assert "3000" in texts(elevation(request, "ja"))


@pytest.mark.parametrize("mark", ["<b>&{{7*7}}", "筋かい"])
def test_marks_are_text(mark):
    for request in (frame(1, 1, mark), shear_model(1, mark)):
        assert any(mark in text for text in texts(elevation(request, "ja")))


def test_a_long_mark_is_seen_to_be_cut():
    assert any(text.endswith("W…") for text in texts(elevation(frame(1, 1, "W" * 200), "en")))
