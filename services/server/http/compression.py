"""Compresses the large answers of the API. Pages stay plain, since their compressed size could betray a CSRF token."""

import zlib
from collections.abc import Iterable, Iterator

import flask
from werkzeug.wsgi import ClosingIterator

from services.server.http.common import Routes

SMALLEST_BYTES = 2048
_PIECE_BYTES = 1 << 16
_TEXT_TYPES = ("text/", "application/json", "application/problem+json", "application/xml", "application/x-step")


def compress(response: flask.Response) -> flask.Response:
    if not (_is_api() and (response.mimetype or "").startswith(_TEXT_TYPES)):
        return response
    response.vary.add("Accept-Encoding")
    is_small = response.content_length is not None and response.content_length < SMALLEST_BYTES
    if is_small or response.status_code == 206 or not flask.request.accept_encodings["gzip"]:
        return response
    response.content_encoding = "gzip"
    pieces = _gzipped(response.iter_encoded())
    if not response.is_sequence:  # a file may be larger than the memory
        response.response = ClosingIterator(pieces, getattr(response.response, "close", None))
        response.headers.remove("Content-Length")
    else:
        response.set_data(b"".join(pieces))
    return response


def _is_api() -> bool:
    blueprint = flask.current_app.blueprints.get(flask.request.blueprint or "")
    return isinstance(blueprint, Routes) or flask.request.endpoint == "docs.openapi_json"


def _gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(level=1, wbits=31)  # the quickest level, in the gzip format
    for chunk in (memoryview(each) for each in chunks):
        for start in range(0, len(chunk), _PIECE_BYTES):
            if piece := compressor.compress(chunk[start : start + _PIECE_BYTES]):
                yield piece
    yield compressor.flush()
