import pytest

from services.files.text import decode
from services.foundations.errors import Unreadable

TEXT = '{"title": "木質ブレース ①表示", "length_mm": 2450}'


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16-le", "utf-16-be"])
def test_text_without_a_mark(encoding):
    assert decode(TEXT.encode(encoding)) == TEXT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_text_with_a_mark(encoding):
    assert decode(f"\ufeff{TEXT}".encode(encoding)) == TEXT


@pytest.mark.parametrize("content", [b"abc\x81", TEXT.encode("utf-16")[:-1], b"\xef\xbb\xbf" + TEXT.encode("cp932")])
def test_bytes_in_no_encoding_are_refused(content):
    with pytest.raises(Unreadable, match="near byte"):
        decode(content)
