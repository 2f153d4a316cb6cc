import pytest

from rules.engine.faults import InvalidInput
from services.files.elements import Selection
from services.files.models import read_model
from services.files.records import read_record
from services.files.schedules import read_schedule
from services.foundations.errors import Unreadable
from services.foundations.settings import Settings


def messages_of(read, *args, **options):
    with pytest.raises(InvalidInput) as raised:
        read(*args, Settings(), **options)
    return [fault.message for fault in raised.value.faults]


def test_a_cell_keeps_its_code_and_arguments():
    first, *_ = messages_of(read_schedule, b"kind,mark,length_mm\ntimber_brb,B1,long\n")
    assert first.coded() == {"code": "schedule.not_a_number", "arguments": {"value": '"long"'}}


def test_our_words_in_a_blank_are_a_message():
    [message] = messages_of(read_record, b"SAMPLING RATE=fast\nUNIT=gal\nNS,EW,UD\n1.0,2.0,3.0", component="NS")
    assert message.coded()["arguments"] == {"name": {"code": "record.the_sampling_rate"}, "value": "'fast'"}


def test_codes_come_back_from_the_parsers_process():
    model = b'<ST_BRIDGE version="2.0"><StbBrace/></ST_BRIDGE>'
    assert [each.code for each in messages_of(read_model, model, Selection())] == ["stbridge.no_id"]
    with pytest.raises(Unreadable) as raised:
        read_model(model.replace(b"2.0", b"3.0"), Selection(), Settings())
    assert raised.value.args[0].coded() == {"code": "stbridge.unknown_version", "arguments": {"version": "'3.0'"}}


def test_a_row_for_a_model_is_not_asked_for_the_fields_that_it_leaves_out():
    content = b"kind,mark,length_mm\ntimber_brb,B1,long\n,B2,5000\n"
    assert {"required", "required_choice"} <= {each.code for each in messages_of(read_schedule, content)}
    assert [each.code for each in messages_of(read_schedule, content, partial=True)] == ["schedule.not_a_number"]
