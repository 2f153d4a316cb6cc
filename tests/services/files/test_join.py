import pytest

from rules.engine.faults import Fault, InvalidInput
from rules.registry import kinds
from services.files.elements import Element, Row
from services.files.join import join
from tests.support.uploads import LENGTH_MM, brace


def element(external_id="a", mark="B1", length_mm=LENGTH_MM, **more):
    return Element(external_id, "Brace", mark, length_mm, **more)


def rows(*members):
    return [Row(member, lambda path, n=n: f"row {n} ({path})") for n, member in enumerate(members, 2)]


def warned(joined):
    return [warning["id"].removeprefix("model.") for warning in joined.warnings]


def faults(elements, given):
    with pytest.raises(InvalidInput) as refusal:
        join(elements, given)
    return dict(refusal.value.faults)


def test_a_mark_serves_all_its_elements_and_an_id_comes_first():
    elements = [element("a"), element("b", "Ｂ１ "), element("c"), element("d", "b1")]
    own = brace("B1", external_id="c", length_mm=LENGTH_MM - 1)
    a, b, c, d = join(elements, rows(brace("B1"), own))
    assert [a.member, b.member, c.member] == [brace("B1", external_id="a"), brace("B1", external_id="b"), own]
    assert (d.has_data, d.member) == (False, {"kind": "unknown", "mark": "b1", "external_id": "d"})
    assert warned(a) == warned(b) == warned(c) == []


def test_no_row_is_dropped():
    given = rows(brace("B1"), brace("B1"), brace("B2"), brace("B1", external_id="A"), {"kind": "timber_brb"})
    found = faults([element()], given)
    assert found.keys() == {"row 3 (mark)", "row 4 (mark)", "row 5 (external_id)", "row 6 (mark)"}
    assert "not used" in faults([element()], rows(brace("B1"), brace("B1", external_id="a")))["row 2 (mark)"]


def test_a_row_overrides_the_model_field_by_field_and_says_so():
    width = brace("B1")["core"]["width_mm"] - 1
    [joined] = join([element(design=brace("B1"))], rows({"mark": "B1", "core": {"width_mm": width}}))
    assert joined.member["core"] == brace("B1")["core"] | {"width_mm": width}
    assert warned(joined) == ["overridden"]
    assert "core.width_mm" in joined.warnings[0]["message"]


def test_every_fault_names_its_element_and_its_source():
    elements = [
        element("a", design=brace("B1", length_mm=-1)),
        element("b", "B2"),
        element("c", "B3", faults=[Fault("core.widht_mm", "is unknown")]),
    ]
    assert faults(elements, rows(brace("B2", length_mm=0))).keys() == {
        "Element a (B1), length_mm",
        "Element b (B2), row 2 (length_mm)",
        "Element c (B3), core.widht_mm",
    }


def test_two_kinds_for_one_element():
    found = faults([element(design={"kind": "mortar_brb"})], rows(brace("B1")))
    assert "mortar_brb" in found["Element a (B1), row 2 (kind)"]


@pytest.mark.parametrize(
    ("drawn", "expected"),
    [(1.009, []), (0.991, []), (1.011, ["length_differs"]), (0.989, ["length_differs"]), (None, ["length_unknown"])],
)
def test_the_stated_length_is_compared_and_kept(drawn, expected):
    [joined] = join([element(length_mm=drawn and drawn * LENGTH_MM)], rows(brace("B1")))
    assert (warned(joined), joined.member["length_mm"]) == (expected, LENGTH_MM)


def test_a_length_that_is_not_stated_comes_from_the_geometry():
    member = {name: value for name, value in brace("B1").items() if name != "length_mm"}
    [joined] = join([element(length_mm=LENGTH_MM - 5)], rows(member))
    assert (warned(joined), joined.member["length_mm"]) == (["length_from_geometry"], LENGTH_MM - 5)
    assert "required" in faults([element(length_mm=None)], rows(member))["Element a (B1), row 2 (length_mm)"]


def test_the_length_of_a_body_is_compared_but_never_checked():
    cut, member = element(length_mm=0.98 * LENGTH_MM, length_is_of_body=True), brace("B1")
    assert warned(join([cut], rows(member))[0]) == ["length_differs"]
    del member["length_mm"]
    assert "no axis" in faults([cut], rows(member))["Element a (B1), row 2 (length_mm)"]


@pytest.mark.parametrize("kind", ["mortar_brb", "viscous_brb"])
def test_a_core_must_fit_in_its_element(kind):
    member = kinds()[kind].example | {"mark": "B1"}
    core = member["core"]["plastic_length_mm"] + 2 * sum(s["length_mm"] for s in member["core"].get("end_segments", ()))
    joined = join([element("a", length_mm=1.5 * core), element("b", length_mm=0.98 * core)], rows(member))
    assert [*map(warned, joined)] == [[], ["length_differs"]]
