"""The XML parts of a workbook, as streams. Bad XML raises `ParseError` or `ValueError`."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from zipfile import ZipFile

from openpyxl.utils.escape import unescape

from services.files.xlsx_parts import forbid_entities
from services.foundations.settings import MB

MOST_HELD = 16 * MB  # of XML in memory at once
_CHUNK = 2**14


def children_of(archive: ZipFile, part: str, parent_tag: str | None = None) -> Iterator[Element]:
    """Yields and forgets the children of the root, or of the root's child with this tag.

    The tree is built with no call into Python, and harvested after each chunk.
    """
    forbid_entities(archive, part)
    builder = TreeBuilder()
    document = builder.start("document", {})
    parser, parent, held = XMLParser(target=builder), None, 0
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            parser.feed(chunk)
            held += len(chunk)
            if parent is None:
                parent = document.find(f"*/{{*}}{parent_tag}" if parent_tag else "*")
            if parent is not None and len(parent) > 1:
                yield from parent[:-1]  # the last may be unfinished
                del parent[:-1]
                held = 0
            if held > MOST_HELD:
                raise ValueError
    parser.close()
    yield from document.iterfind(f"*/{{*}}{parent_tag}/*" if parent_tag else "*/*")


def elements_of(archive: ZipFile, part: str, tag: str) -> Iterator[Element]:
    """Yields the elements with this tag, at any depth of a small part."""
    for child in children_of(archive, part):
        yield from (each for each in child.iter() if each.tag.rpartition("}")[2] == tag)


def text_of(string: Element) -> str:
    """Gives a string's text without the phonetic readings that Japanese Excel keeps beside it."""
    if len(string) == 1 and not len(string[0]):
        text = string[0].text or ""
    else:
        text = "".join(run.text or "" for run in (*string.iterfind("{*}t"), *string.iterfind("{*}r/{*}t")))
    return str(unescape(text)) if "_x" in text else text
