"""One order from PXML and Unitechnik files: one, several, or a zip of them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from domain.counting import MAX_FAULTS
from domain.elements.order import MAX_LINES
from domain.errors import BadInput, Fault, TooLarge
from services.formats.archive import is_archive, open_archive, unpack
from services.formats.cad.drawn import DrawnPiece
from services.formats.cad.pxml import is_xml, read_pxml
from services.formats.cad.unitechnik import is_unitechnik, read_unitechnik
from services.formats.faults import faults_in, printable, quoted, refuse
from services.formats.limits import MAX_CAD_BYTES, check_size
from services.formats.orders.drafts import Marks
from services.formats.orders.options import OrderOptions
from services.formats.progress import Progress

Reader = Callable[[bytes, str | None], Iterator[DrawnPiece]]
_CAD_ENDINGS = (".pxml", ".uni")
_MOST_NAMED = 20


def is_cad(data: bytes) -> bool:
    """Any zip that is no workbook is taken for a bundle of such files."""
    if not is_archive(data):
        return _reader_of(data) is not None
    with open_archive(data) as archive:
        names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    return names.isdisjoint(("xl/workbook.xml", "[content_types].xml", "mimetype"))


def read_cad(
    data: bytes, name: str, options: OrderOptions, progress: Progress
) -> tuple[dict[str, Any], list[str]]:
    """The order's keys, and notes. One faulty file refuses them all, since its piece would go missing."""
    # These bring shapely and numpy, which a plant that sends no drawings may never need.
    from services.formats.cad.lines import draft_line
    from services.formats.cad.loops import article_of

    files, notes = _unpacked(data) if is_archive(data) else ([(name, data)], [])
    by_format: dict[Reader | None, Marks] = {}
    pieces: Counter[tuple[str, str]] = Counter()
    parts: Counter[str] = Counter()
    faults: list[Fault] = []
    articles = options.loop_articles
    for done, (source, content) in enumerate(files, 1):
        try:
            for piece in _pieces(content, options):
                pieces[piece.order, piece.project] += 1
                if pieces.total() > MAX_LINES:
                    raise TooLarge(f"the files hold more than {MAX_LINES:,} pieces")
                parts.update(p.name or p.article for p in piece.parts if not article_of(p, articles))
                by_format.setdefault(_reader_of(content), Marks()).add(draft_line(piece, options, source))
        except BadInput as error:
            if isinstance(error, TooLarge) or not is_archive(data):
                raise faults_in(source, error) if is_archive(data) else error from None
            faults += faults_in(source, error).faults
            if len(faults) > MAX_FAULTS:
                break
        progress(done, len(files))
    refuse(faults)
    marks = by_format.pop(read_pxml, Marks())
    if twice := sum(map(marks.add_the_rest, by_format.values())):
        notes.append(f"{twice} of the marks came in both formats, and were counted once.")
    if parts:
        notes.append(
            f"Drawn parts that are not known as loops: {_listed([f'{n} ({c})' for n, c in parts.items()])}. "
            "Liftgate chooses its own anchors unless a loop's name is mapped to an article."
        )
    return _order_keys(list(pieces), notes) | {"lines": marks.lines()}, notes


def _reader_of(data: bytes) -> Reader | None:
    return read_pxml if is_xml(data) else read_unitechnik if is_unitechnik(data) else None


def _pieces(data: bytes, options: OrderOptions) -> Iterator[DrawnPiece]:
    check_size(len(data), MAX_CAD_BYTES, "a PXML or Unitechnik file")
    if (read := _reader_of(data)) is None:
        raise BadInput("is neither PXML nor Unitechnik: it may be empty or damaged")
    pieces = read(data, options.encoding)
    if (first := next(pieces, None)) is None:
        raise BadInput("the file holds no piece")
    yield first
    yield from pieces


def _unpacked(data: bytes) -> tuple[Sequence[tuple[str, bytes]], list[str]]:
    files: dict[bytes, str] = {}
    others, copies = [], []
    with open_archive(data) as archive:
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            name = printable(member.filename)[-200:]
            if member.is_dir() or name.startswith("__MACOSX/") or name.endswith(".DS_Store"):
                continue
            content = unpack(archive, member)
            if is_archive(content) and name.lower().endswith(".zip"):
                raise BadInput("is a zip among other files; unpack it first", field=name)
            is_pxml = is_xml(content) and b"PXML_Document" in content[:4000].replace(b"\0", b"")
            if not (is_pxml or is_unitechnik(content) or name.lower().endswith(_CAD_ENDINGS)):
                others.append(name)
            elif content in files:
                copies.append(name)
            else:
                files[content] = name
    if not files:
        raise BadInput("no file among these is PXML or Unitechnik; send a table, JSON or IFC file by itself")
    left_out = {"neither PXML nor Unitechnik": others, "exact copies of other files": copies}
    notes = [f"Left out as {why}: {_listed(names)}." for why, names in left_out.items() if names]
    return [(name, content) for content, name in files.items()], notes


def _order_keys(named: Sequence[tuple[str, str]], notes: list[str]) -> dict[str, Any]:
    orders, projects = (
        sorted({printable(one).strip() for one in names} - {""}) for names in zip(*named, strict=True)
    )
    if len(orders) > 1:
        notes.append(f"The files name {len(orders)} orders, and were read as one: {_listed(orders)}.")
    keys = {"id": orders[0][:100]} if len(orders) == 1 else {}
    return keys | ({"project": projects[0][:200]} if len(projects) == 1 else {})


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(quoted(name)[1:-1] for name in names[:_MOST_NAMED]) + more
