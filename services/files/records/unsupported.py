"""Layouts that are recognised only so that the refusal can name them."""

import re

from rules.engine.messages import Message
from services.files.records.source import Source, refuse

# Each is matched against the first lines of a file.
_TEXT = {
    "K-NET CSV": r"\A#\s*(K-?NET|KiK-?net)\b.*CSV",
    "COSMOS": r"\(Format v0?\d\.\d+ with +\d+ text lines\)",
    "USGS SMC": r"\A\d (UNKNOWN|(UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA)$",
    "GeoNet V1A/V2A": r"\A(Un)?corrected accelerogram.*(GNS Science|Geological)",
    "CSMIP Volume 1": r"\AUncorrected Accelerogram Data",
    "CSMIP Volume 3": r"\AResponse and Fourier amplitude spectra",
    "SAC": r"-12345\.0+\s+-12345\.0",
    "JSON": r'\A(\{|\[\s*[-\d\[{"])',
    "XML/HTML": r"\A<[?!a-z]",
}
_BINARY = {
    "ZIP/XLSX": rb"PK\x03\x04",
    "XLS": rb"\xd0\xcf\x11\xe0",
    "gzip": rb"\x1f\x8b",
    "PDF": rb"%PDF-",
    "MATLAB": rb"MATLAB \d\.\d MAT-file",
    "HDF5": rb"\x89HDF",
    "miniSEED": rb"\d{6}[DRQM][ \0].{0,60}\0",
    "SAC": rb".{0,280}(\x00\xe4\x40\xc6|\xc6\x40\xe4\x00){2}",  # -12345.0 marks a header's empty field
}


def refuse_known_binary(content: bytes) -> None:
    _refuse_first([name for name, start in _BINARY.items() if re.match(start, content, re.DOTALL)])


def refuse_known_layout(source: Source) -> None:
    head = "\n".join(source.head[:15]).lstrip()
    _refuse_first([name for name, sign in _TEXT.items() if re.search(sign, head, re.IGNORECASE | re.MULTILINE)])


def _refuse_first(layouts: list[str]) -> None:
    if layouts:
        refuse(
            Message(
                "record.unsupported_layout",
                "is in the {layout} format, which is not supported. Save the time and the acceleration as two "
                "columns of text",
                layout=layouts[0],
            )
        )
