"""The plant's own catalogue: its rows laid over the built-in one, and checked as a whole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from domain.anchors.catalogue import SYSTEMS, Catalogue, built_in_catalogue
from domain.anchors.plant_anchors import nonsense, with_row
from domain.anchors.plant_devices import device_with_row
from domain.anchors.plant_rows import DEVICE_COLUMNS, MAX_ROWS, CatalogueRow, RowFault
from domain.anchors.ratings import Anchor, Rating
from domain.devices.articles import DeviceArticle
from domain.errors import BadInput, Fault, TooLarge
from domain.names import article_key

MAX_ROWS_PER_ARTICLE = 50

Rows = list[tuple[int, CatalogueRow]]


@dataclass
class _Faults:
    found: list[tuple[int, str, str]] = field(default_factory=list)

    def add(self, index: int, fault: RowFault) -> None:
        self.found.append((index, fault.column, fault.message))


def plant_catalogue(rows: Sequence[CatalogueRow], version: int) -> Catalogue:
    """Raises BadInput with every fault, each at `rows[index].column`."""
    if len(rows) > MAX_ROWS:
        raise TooLarge(f"a catalogue may have {MAX_ROWS} rows, and this has {len(rows)}", field="rows")
    built_in, faults = built_in_catalogue(), _Faults()
    devices = {article_key(name): device for name, device in built_in.devices.items()}
    anchors = {article_key(anchor.article): anchor for anchor in built_in.anchors}
    by_article: dict[str, Rows] = {}
    for index, row in enumerate(rows):
        by_article.setdefault(article_key(row.article), []).append((index, row))

    of_anchors = {}
    for key, its_rows in by_article.items():
        if len(its_rows) > MAX_ROWS_PER_ARTICLE:
            faults.add(its_rows[-1][0], RowFault("article", f"may have {MAX_ROWS_PER_ARTICLE} rows at most"))
            continue
        for index, fault in _contradictions(its_rows):
            faults.add(index, fault)
        named_device = any(row.kind == "device" or row.device_kind for _, row in its_rows)
        if key in anchors or not (named_device or key in devices):
            of_anchors[key] = its_rows
        elif device := _device(devices.get(key), its_rows, version, faults):
            devices[key] = device
    couplings = {coupling for device in devices.values() for coupling in device.fits}
    for key, its_rows in of_anchors.items():
        if anchor := _anchor(anchors.get(key), its_rows, version, faults):
            anchors[key] = anchor
            for index, row in its_rows:
                if row.coupling and (objection := _coupling_fault(anchor.system, row.coupling, couplings)):
                    faults.add(index, objection)

    if faults.found:
        raise BadInput(
            faults=[Fault(f"rows[{at}].{column}", why) for at, column, why in sorted(set(faults.found))]
        )
    return Catalogue(
        version, tuple(anchors.values()), {device.article: device for device in devices.values()}
    )


def _source(row: CatalogueRow, version: int) -> str:
    return f"the plant's catalogue, version {version}" + (f" ({row.source})" if row.source else "")


def _contradictions(rows: Rows) -> Iterator[tuple[int, RowFault]]:
    seen: dict[tuple[object, ...], object] = {}
    for index, row in rows:
        cells: dict[tuple[object, ...], object] = {
            (name, row.use, row.cube_mpa): given for name, given in row.figures().items()
        }
        cells |= {(name,): getattr(row, name) for name in ("system", "price", "stock", "pin_mm")}
        for cell, given in cells.items():
            if given is not None and seen.setdefault(cell, given) != given:
                yield index, RowFault(str(cell[0]), f"an earlier row of this article gives {seen[cell]}")


def _device(known: DeviceArticle | None, rows: Rows, version: int, faults: _Faults) -> DeviceArticle | None:
    for index, row in rows:
        try:
            if row.kind == "anchor":
                raise RowFault("article", "is a device, so it cannot name an anchor too")
            known = device_with_row(known, row, _source(row, version))
        except RowFault as fault:
            faults.add(index, fault)
    return known


def _anchor(known: Anchor | None, rows: Rows, version: int, faults: _Faults) -> Anchor | None:
    name = known.system if known else next((row.system for _, row in rows if row.system), None)
    if name is None or not (known or any(row.figures() for _, row in rows)):
        why = "is not in the catalogue. Mend its spelling, or give system, use and figures to add it"
        faults.add(rows[0][0], RowFault("article", why))
        return None
    ratings = list(known.ratings) if known else []
    # Weaker concrete first, since a stronger column starts from it. A row for all columns needs them there.
    for index, row in sorted(
        rows, key=lambda pair: (not known and not pair[1].cube_mpa, pair[1].cube_mpa or 0)
    ):
        try:
            ratings = _with_anchor_row(name, ratings, row, _source(row, version))
        except RowFault as fault:
            faults.add(index, fault)
    if not ratings:
        return None
    for rating, found in nonsense(ratings):
        faults.add(_row_behind(rating, found.column, rows), found)
    price, stock = (
        next((given for _, row in rows if (given := getattr(row, column)) is not None), None)
        for column in ("price", "stock")
    )
    anchor = SYSTEMS[name].anchor(name, known.article if known else rows[0][1].article, ratings)
    return replace(anchor, price=price, stock=stock)


def _with_anchor_row(system: str, ratings: list[Rating], row: CatalogueRow, source: str) -> list[Rating]:
    if row.kind == "device":
        raise RowFault("article", "is an anchor, so it cannot name a device too")
    if column := next((column for column in DEVICE_COLUMNS if getattr(row, column) is not None), None):
        raise RowFault(column, "is for devices, and this row is an anchor")
    if row.system not in (None, system):
        raise RowFault("system", f"{row.article} belongs to {system}")
    if not row.figures() and row.cube_mpa is None:
        return ratings
    if not SYSTEMS[system].takes_ratings:
        column = next(iter(row.figures()), "cube_mpa")
        raise RowFault(column, f"the loops of {system} are calculated, and take only price and stock")
    return with_row(ratings, row, source)


def _row_behind(rating: Rating, column: str, rows: Rows) -> int:
    """The row that most nearly names the rating and the column."""
    return max(
        rows,
        key=lambda pair: (
            pair[1].use in (None, rating.use) and bool(pair[1].figures()),
            getattr(pair[1], column) is not None,
            pair[1].cube_mpa == rating.cube_mpa,
        ),
    )[0]


def _coupling_fault(system: str, coupling: str, fitted: set[str]) -> RowFault | None:
    if coupling not in fitted:
        return RowFault("coupling", "no device takes this coupling: add one, with it under fits")
    owners = {
        anchor.system for anchor in built_in_catalogue().anchors if anchor.ratings[0].coupling == coupling
    }
    if owners and system not in owners:
        return RowFault("coupling", f"belongs to {', '.join(sorted(owners))}, and systems do not mix")
    return None
