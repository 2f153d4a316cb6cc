import pytest

from rules.engine.faults import MOST_FAULTS, InvalidInput
from services.files.strict_json import read_json
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import MB, Settings


def faults(content):
    with pytest.raises(InvalidInput) as refusal:
        read_json(content, Settings())
    return refusal.value.faults


def test_every_fault_is_named_by_its_path():
    assert faults(rb'{"a": [1, NaN, {"b": 1, "b": 1}], "c": {"d": "\u0000", "e": -1e999}}') == [
        ("a[1]", "must be a finite number"),
        ("a[2].b", "is given more than once"),
        ("c.d", "must not hold NUL or a lone surrogate"),
        ("c.e", "must be a finite number"),
    ]


def test_the_list_of_faults_is_bounded():
    assert len(faults(b"[" + b"NaN," * 2 * MOST_FAULTS + b"1]")) == MOST_FAULTS


def test_a_pair_of_surrogates_is_one_character():
    assert read_json(rb'["\ud83c\udf32"]', Settings()) == ["\U0001f332"]


def test_an_integer_too_long_for_canonical_json_becomes_a_float():
    assert [type(n) for n in read_json(b"[999999999999999, 9007199254740993]", Settings())] == [int, float]
    assert faults(b"[" + b"9" * 5000 + b"]") == [("[0]", "must be a finite number")]


def test_the_depth_limit_is_exact():
    assert read_json(b"[" * 32 + b"]" * 32, Settings())
    for depth in (33, 200_000):
        assert "KENTEI_MAX_JSON_DEPTH" in faults(b"[" * depth + b"]" * depth)[0].message


def test_the_size_limit_is_exact():
    assert read_json(b"[]".ljust(MB), Settings(max_request_mb=1)) == []
    with pytest.raises(TooLarge, match="KENTEI_MAX_REQUEST_MB"):
        read_json(b"[]".ljust(MB + 1), Settings(max_request_mb=1))


def test_a_document_cut_off_anywhere_is_said_to_be_so():
    whole = rb'{"a": [1.5e-3, -2, true, false, null], "b": "x\u00e9\n"}'
    for end in range(1, len(whole)):
        with pytest.raises(Unreadable, match="cut off"):
            read_json(whole[:end], Settings())


def test_a_syntax_error_is_placed():
    with pytest.raises(Unreadable, match="line 2, column 6") as refusal:
        read_json(b'{"a": 1,\n "b" 2}', Settings())
    assert "cut off" not in str(refusal.value)
