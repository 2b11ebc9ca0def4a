"""XML as a tree, with no entities of its own and within limits on its depth and size."""

import re
from collections.abc import Collection
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from domain.errors import BadInput, TooLarge
from services.formats.decoding import decode
from services.formats.faults import quoted
from services.formats.limits import MAX_XML_DEPTH, MAX_XML_ELEMENTS

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")


def read_xml(data: bytes, encoding: str | None, *, skip: Collection[str]) -> Element:
    """Tags lose their namespace, and each element has its `line`. Those in `skip` are left out whole."""
    parser, tree = expat.ParserCreate(), TreeBuilder()
    depth = kept = 0
    skipping_at: int | None = None

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, kept, skipping_at
        depth, name = depth + 1, tag.rpartition(":")[2]
        if depth > MAX_XML_DEPTH:
            raise TooLarge(f"the XML is nested more than {MAX_XML_DEPTH} levels deep")
        if skipping_at is None and name in skip and depth > 1:
            skipping_at = depth
        if skipping_at is None:
            if (kept := kept + 1) > MAX_XML_ELEMENTS:
                raise TooLarge(f"the XML holds more than {MAX_XML_ELEMENTS:,} elements")
            tree.start(name, {"Type": attributes.get("Type", ""), "line": str(parser.CurrentLineNumber)})

    def end(tag: str) -> None:
        nonlocal depth, skipping_at
        if skipping_at is None:
            tree.end(tag.rpartition(":")[2])
        elif skipping_at == depth:
            skipping_at = None
        depth -= 1

    def refuse_doctype(*_: object) -> None:
        raise BadInput("the XML declares a document type or entities, which are not read")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: tree.data(text) if skipping_at is None else None
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(_text(data, encoding).lstrip(), True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
        raise BadInput(cause, field=f"line {error.lineno}") from None
    return tree.close()


def _text(data: bytes, encoding: str | None) -> str:
    """An editor saves in another encoding and leaves the declaration, so one of Unicode is not believed."""
    found = _DECLARED.match(data)
    declared = found[1].decode() if found and not found[1].lower().startswith(b"utf") else None
    try:
        return decode(data, encoding or declared)
    except LookupError:
        raise BadInput(f"the XML declares the unknown encoding {quoted(declared)}") from None
