from collections import Counter

import pytest

from rules.engine.faults import InvalidInput
from services.files.elements import Element, Selection
from services.files.stbridge import read_stbridge
from services.foundations.errors import Unreadable
from tests.support.needs import shared_file
from tests.support.stbridge import VERSION_1, VERSION_2

BRACES = [Element("7", "筋かい", "Ｖ①", 5000), Element("8", "Brace", "V2", 13000)]


def read(text, *selection):
    return read_stbridge(text.encode(), Selection(*selection))


@pytest.mark.parametrize("text", [VERSION_1, VERSION_2], ids=["1", "2"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
@pytest.mark.parametrize("declared", ["utf-8", "Shift_JIS"])
def test_braces_in_each_version_and_encoding(text, encoding, declared):
    assert read_stbridge(text.replace("utf-8", declared).encode(encoding), Selection()) == BRACES


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("asin_v1.stb", {("V1", 3605.6): 8, ("V1", 5000.0): 8, ("V2", 2711.5): 4}),
        ("hoaryfox_v2.stb", {(f"V{number}", 5381.4): 2 if number < 5 else 1 for number in range(1, 7)}),
    ],
)
def test_real_exports(name, expected):
    elements = read_stbridge(shared_file("bim", name).read_bytes(), Selection())
    assert Counter((element.mark, round(element.length_mm, 1)) for element in elements) == expected


def test_choosing_by_name_mark_or_id():
    assert read(VERSION_2, "かい") == read(VERSION_2, None, ["7"]) == BRACES[:1]
    assert read(VERSION_2, "v2") == BRACES[1:]
    assert read(VERSION_2, "v2", ["7"]) == BRACES
    assert read(VERSION_2, "V3") == []
    with pytest.raises(InvalidInput, match="has no brace '9'"):
        read(VERSION_2, None, ["7", "9"])


def test_a_guid_is_preferred_to_the_number():
    assert read(VERSION_2.replace('id="7"', 'id="7" guid="0f3a"'))[0].external_id == "0f3a"


def test_a_damper_in_the_shape_of_a_brace_is_one():
    ends = 'id_node_start="1" id_node_end="2" id_section="1"'
    text = VERSION_2.replace(
        "</StbMembers>",
        f'<StbDampingDevices><StbDampingDevice id="7" name="D" type_shape="BRACE" {ends}/>'
        f'<StbDampingDevice id="8" name="P" type_shape="POST" {ends}/></StbDampingDevices>'
        '<StbFrameDampingDevice id="7" name="F" type_shape="BRACES" id_section="1"/></StbMembers>',
    ).replace("</StbSections>", '<StbSecDampingDevice id="1" name="D1"/></StbSections>')
    assert read(text) == [*BRACES, Element("damper-7", "D", "D1", 5000), Element("frame-damper-7", "F", "D1", None)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('id_node_end="2"', 'id_node_end="9"', "StbBrace 7: refers to StbNode '9'.* is defined 0 times"),
        ('<StbNode id="3"', '<StbNode id="2"', "StbNode '2'.* is defined 2 times"),
        ('id_section="2"', 'id_section="9"', "StbBrace 8: refers to StbSecBrace '9'"),
        ('id_node_end="2"', 'id_node_end="1"', "both ends at one point"),
        ('id="8"', 'id="7"', "is the id of 2 braces"),
        ('id="8"', "", "has no id"),
        *[('Z="4000"', f'Z="{text}"', f"Z coordinate is '{text}'") for text in ("", "NaN", "1e999", "4,000", "4_000")],
    ],
)
def test_a_broken_brace_is_refused_not_dropped(old, new, message):
    with pytest.raises(InvalidInput, match=message):
        read(VERSION_2.replace(old, new))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VERSION_2.removesuffix("</ST_BRIDGE>"), "cut off"),
        (VERSION_2.replace("2.0.2", "3.0.0"), "version is '3.0.0'"),
        ("<html/>", "not ST-Bridge"),
        (
            VERSION_2.replace("?>", '?><!DOCTYPE ST_BRIDGE [<!ENTITY mark "V2">]>').replace('e="V2', 'e="&mark;'),
            "entit",
        ),
    ],
    ids=["cut", "version", "root", "entity"],
)
def test_unreadable_files(text, message):
    with pytest.raises(Unreadable, match=message):
        read(text)
