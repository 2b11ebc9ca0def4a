"""A look at an xlsx's XML before calamine loads it.

Calamine allocates the whole rectangle between a sheet's outermost cells and copies a shared text into
every cell that uses it, so a tiny file could exhaust memory. It also reads error values and formulas
without a result as empty cells, which would then take a default.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from domain.errors import BadInput, TooLarge
from services.formats.archive import unpack
from services.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES, check_size
from services.formats.table.cells import Broken

_ADDRESS = re.compile(r"([A-Za-z]{1,7})(\d{1,10})")
_TOO_LARGE = (
    f"the sheet is over the limit of {MAX_ROWS:,} rows, {MAX_COLUMNS} columns or {MAX_CELLS:,} cells; "
    "look for a stray cell far from the table"
)


class Survey:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {m.filename.lower().replace("\\", "/"): m for m in archive.infolist()}
        if "xl/workbook.xml" not in self._members:
            raise BadInput("the file is an archive but not an xlsx workbook; save it as xlsx or CSV")
        if len(self._members) < len(archive.infolist()):
            raise BadInput("the workbook is damaged: it holds a part twice")
        targets = {
            link.get("Id"): link.get("Target", "")
            for link in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        self._parts = {
            sheet.get("name"): targets.get(next((sheet[key] for key in sheet if key.endswith(":id")), ""), "")
            for sheet in self._elements("xl/workbook.xml", "sheet")
        }
        self._text_lengths = self._shared_texts()
        self._cells = self._characters = 0

    def broken_cells(self, sheet: str) -> dict[tuple[int, int], Broken]:
        """By row and column, from 0. Refuses a sheet that would take the workbook past the limits."""
        target = self._parts.get(sheet, "")
        part = target.lstrip("/") if target.startswith(("/", "xl/")) else posixpath.join("xl", target)
        scan = _SheetScan(self._text_lengths)
        self._parse(part, scan.start, scan.end, scan.text)
        self._cells += scan.height * scan.width
        self._characters += scan.characters
        if self._cells > MAX_CELLS:
            raise TooLarge(_TOO_LARGE)
        check_size(self._characters, MAX_UNPACKED_BYTES, "the workbook's text")
        return scan.broken

    def _shared_texts(self) -> list[int]:
        lengths = [0]

        def start(tag: str, attributes: dict[str, str]) -> None:
            if _local(tag) == "si":
                lengths.append(0)
            if max(len(lengths), int(attributes.get("uniqueCount") or 0)) > MAX_CELLS:
                raise TooLarge(_TOO_LARGE)

        def text(content: str) -> None:
            lengths[-1] += len(content)

        if "xl/sharedstrings.xml" in self._members:
            self._parse("xl/sharedstrings.xml", start, None, text)
        return lengths[1:]

    def _elements(self, part: str, name: str) -> list[dict[str, str]]:
        found: list[dict[str, str]] = []
        self._parse(part, lambda tag, attributes: found.append(attributes) if _local(tag) == name else None)
        return found

    def _parse(
        self,
        part: str,
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        if part.lower() not in self._members:
            raise BadInput("the workbook is damaged: a part of it is missing")
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        try:
            parser.Parse(unpack(self._archive, self._members[part.lower()]), True)
        except (expat.ExpatError, LookupError) as error:
            raise BadInput(f"the workbook is damaged ({error})") from None


class _SheetScan:
    def __init__(self, text_lengths: list[int]) -> None:
        self.broken: dict[tuple[int, int], Broken] = {}
        self.height = self.width = self.characters = 0
        self._text_lengths = text_lengths
        self._row = self._column = 0
        self._kind = self._value = self._inside = ""
        self._filled = self._formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._inside = tag = _local(tag)
        if tag == "c":
            self._column += 1
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            self._kind, self._value = attributes.get("t", ""), ""
            self._filled = self._formula = False
        elif tag == "row":
            self._row, self._column = int(attributes.get("r") or self._row + 1), 0
        elif tag in ("v", "is", "f"):
            self._filled = True
            self._formula |= tag == "f"

    def text(self, content: str) -> None:
        if self._inside == "v":
            self._value = (self._value + content).strip()[:40]

    def end(self, tag: str) -> None:
        self._inside = ""
        if not self._filled or _local(tag) != "c":
            return
        self.height, self.width = max(self.height, self._row), max(self.width, self._column)
        if self.height > MAX_ROWS or self.width > MAX_COLUMNS or self.height * self.width > MAX_CELLS:
            raise TooLarge(_TOO_LARGE)
        place = (self._row - 1, self._column - 1)
        if self._kind == "s" and self._value:
            self.characters += self._text_lengths[int(self._value)]
        elif self._kind == "e":
            self.broken[place] = Broken(f"holds the spreadsheet error {self._value}")
        elif self._formula and not self._value and self._kind not in ("str", "inlineStr"):
            self.broken[place] = Broken("holds a formula without a result; open the workbook and save it")


def _position(address: str) -> tuple[int, int]:
    if not (found := _ADDRESS.fullmatch(address)):
        raise BadInput("the workbook is damaged: a cell has no valid address")
    column = 0
    for letter in found[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(found[2]), column


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise BadInput("the workbook is damaged: its XML declares a document type")
