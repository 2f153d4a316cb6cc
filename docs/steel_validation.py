"""The steel-tube specimens beside the rules' ratios at their peak force."""

from collections.abc import Iterator

from docs.markup import table
from rules.engine.json_types import Json
from rules.members import check_members
from tests.reference.cases import cases_of, check_of

HEADINGS = (
    "Specimen", "Peak force, kN", "In the test", "`global_stability`", "Ratio", "Ratio with the neck's J",
    "Ratio of `bulging_weak_axis`",
)  # fmt: skip


def steel_specimens() -> Iterator[str]:
    cases = [(case["member"], case["name"].rpartition("(")[2].rstrip(")")) for case in cases_of("steel_brb")]
    rows = sorted((_row(*case) for case in cases if case[1] in ("buckled", "stable")), key=lambda row: row[2])
    buckled, stable = ([row for row in rows if row[2] == outcome] for outcome in ("buckled", "stable"))
    also_failed = [row[0] for row in stable if row[3] == "fail"]
    yield "#### The specimens"
    yield (
        f"Each of the {len(rows)} specimens is checked at its measured peak force. The peak forces of H-RN2 and M-CN2 "
        "are not recorded, and are **assumed** to be 1.5 times the yield force. "
        f"Of the {len(buckled)} specimens that buckled, {sum(row[3] == 'fail' for row in buckled)} fail "
        f"`global_stability`. Of the {len(stable)} that remained stable, the rule also fails {', '.join(also_failed)}."
    )
    yield (
        "Where the insert length allows it, the input of a specimen includes the second moment of area J of its "
        f"connection. With the J of the neck instead, {sum(float(row[5]) > 1 for row in stable)} of the stable "
        "specimens fail. The limit on the insert length was chosen after we saw that Specimen 2 would pass with the "
        "J of its connection. That row is therefore not independent evidence."
    )
    yield table(HEADINGS, rows)
    yield (
        "**No test supports the bulging rules.** The last column uses an assumed strain of 2 %, and every square tube "
        "fails the rule. The workbook does not record whether any wall bulged."
    )


def _row(member: Json, outcome: str) -> list[str]:
    ends = {name: value for name, value in member["ends"].items() if name != "second_moment_mm4"}
    stated, plain = check_members([member, member | {"ends": ends}])
    stability, by_neck = (check_of(each, "steel_brb.global_stability") for each in (stated, plain))
    bulging = check_of(stated, "steel_brb.bulging_weak_axis")["ratio"]
    return [
        member["mark"],
        f"{stability['demand']:,.0f}",
        outcome,
        stability["verdict"],
        f"{stability['ratio']:.2f}",
        f"{by_neck['ratio']:.2f}",
        "round tube" if bulging is None else f"{bulging:.1f}",
    ]
