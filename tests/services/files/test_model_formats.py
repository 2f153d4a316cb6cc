import io
import zipfile

import pytest

from services.files.elements import Selection
from services.files.models import is_model, read_model
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import MB, Settings
from tests.support.stbridge import VERSION_2


def zipped(name, padding=0):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, "ISO-10303-21;" + " " * padding)
    return buffer.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932"])
def test_text_is_told_by_its_content(encoding):
    for text in (VERSION_2, "\r\nISO-10303-21;", "/* a note */ ISO-10303-21;", '<ST_BRIDGE version="1.4.00"/>'):
        assert is_model(text.encode(encoding))
    for text in ("", '{"title": "ISO-10303-21"}', "kind,mark\n", "<Braces>\nkind,mark\n"):
        assert not is_model(text.encode(encoding))


def test_a_zipped_model_is_told_from_a_workbook():
    assert is_model(zipped("Frame.IFC"))
    assert not is_model(zipped("xl/workbook.xml"))
    assert not is_model(zipped("frame.ifc")[:30])


@pytest.mark.parametrize(
    ("content", "limits", "error", "message"),
    [
        (b"kind,mark", {}, Unreadable, "not a model"),
        (VERSION_2.encode() + b" " * MB, {"max_model_mb": 1}, TooLarge, "KENTEI_MAX_MODEL_MB"),
        (zipped("frame.ifc", MB), {"max_model_mb": 1}, TooLarge, "unpacks"),
        (VERSION_2.encode(), {"max_members": 1}, TooLarge, "2 braces.*KENTEI_MAX_MEMBERS"),
    ],
    ids=["format", "size", "unpacked", "braces"],
)
def test_refusals(content, limits, error, message):
    with pytest.raises(error, match=message):
        read_model(content, Selection(), Settings(**limits))
