"""The plant's own catalogue: its rows laid over the built-in one, and checked as a whole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from domain.anchors.catalogue import SYSTEMS, Catalogue, built_in_catalogue
from domain.anchors.own_systems import LOAD_RULE, OWN_SYSTEMS
from domain.anchors.plant_anchors import nonsense, with_row
from domain.anchors.plant_devices import device_with_row
from domain.anchors.plant_rows import DEVICE_COLUMNS, MAX_ROWS, CatalogueRow, RowFault
from domain.anchors.ratings import Anchor, Rating
from domain.devices.articles import DeviceArticle
from domain.errors import BadInput, Fault, TooLarge
from domain.names import article_key
from domain.system_ids import is_own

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

    of_anchors, rules = {}, _load_rules(rows, faults)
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
        if anchor := _anchor(anchors.get(key), its_rows, version, rules, faults):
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


def _load_rules(rows: Sequence[CatalogueRow], faults: _Faults) -> dict[str, str]:
    """Of each system of the plant's own. One row is enough to name it, and no row may name another."""
    rules: dict[str, str] = {}
    first_rows: dict[str, int] = {}
    for index, row in enumerate(rows):
        if row.system and is_own(row.system):
            first_rows.setdefault(row.system, index)
            if row.load_rule and rules.setdefault(row.system, row.load_rule) != row.load_rule:
                faults.add(
                    index, RowFault("load_rule", f"an earlier row of this system gives {rules[row.system]}")
                )
        elif row.load_rule:
            faults.add(index, RowFault("load_rule", "is only for a row whose system begins with own-"))
    for name, index in first_rows.items():
        if name not in rules:
            why = f"is required for {name}: the rule that its ratings hold under ({', '.join(OWN_SYSTEMS)})"
            faults.add(index, RowFault("load_rule", why))
    return rules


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


def _anchor(
    known: Anchor | None, rows: Rows, version: int, rules: dict[str, str], faults: _Faults
) -> Anchor | None:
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
    if is_own(name):
        if name not in rules:
            return None
        ratings = [rating.model_copy(update={"details": {LOAD_RULE: rules[name]}}) for rating in ratings]
    system = OWN_SYSTEMS[rules[name]] if is_own(name) else SYSTEMS[name]
    anchor = system.anchor(name, known.article if known else rows[0][1].article, ratings)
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
    if not (is_own(system) or SYSTEMS[system].takes_ratings):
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
