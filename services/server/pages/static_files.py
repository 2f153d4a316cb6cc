"""The styles, the script and the fonts that pages load."""

import io
import zlib
from pathlib import Path

import flask
from werkzeug.wrappers import Response

from services.outputs.reports.maths_font import subset_font, whole_font
from services.server.http.common import needs
from services.server.pages import shell

pages = shell.blueprint("static")


@pages.get("/static/<name>")
@needs(None)
def static(name: str) -> Response:
    if name == "maths.woff":
        font = subset_font()
        return flask.send_file(io.BytesIO(font), "font/woff", etag=str(zlib.crc32(font)))
    if name == "maths-whole.ttf":
        return flask.send_file(whole_font(), "font/ttf")
    return flask.send_from_directory(Path(__file__).parent / "static", name)
