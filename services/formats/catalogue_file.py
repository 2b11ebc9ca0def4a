"""The plant's own catalogue as a CSV or xlsx file, in and out."""

import re
from collections.abc import Sequence
from typing import get_args

from domain.anchors.catalogue import built_in_catalogue
from domain.anchors.overlay import plant_catalogue
from domain.anchors.own_systems import OWN_SYSTEMS
from domain.anchors.plant_rows import MAX_ROWS, CatalogueRow
from domain.devices.articles import DeviceKind
from domain.elements.room import Use
from domain.errors import BadInput
from domain.names import article_key
from services.formats.limits import MB, check_size
from services.formats.options import FileOptions
from services.formats.table.columns import Column
from services.formats.table.reader import read_table
from services.formats.table.writer import Value

MAX_CATALOGUE_BYTES = 5 * MB

_NAMING = ("kind", "system", "article")
_HEADINGS = list(dict.fromkeys((*_NAMING, "price", "stock", *CatalogueRow.model_fields)))
_SPECIAL = {
    column.key: column
    for column in (
        Column("kind", choices=("anchor", "device")),
        Column("load_rule", choices=tuple(OWN_SYSTEMS)),
        Column("article", required=True),
        Column("price", "number", aliases=("unit price",)),
        Column("stock", "whole", aliases=("in stock",)),
        Column("use", choices=get_args(Use)),
        Column("device_kind", choices=get_args(DeviceKind)),
        Column("threaded", "flag"),
        Column("limit_at_least", "number"),
        Column("limit_at_most", "number"),
    )
}
_COLUMNS = [
    _SPECIAL.get(key) or Column(key, "number" if key.endswith(("_mm", "_kn", "_mpa", "_deg")) else "text")
    for key in _HEADINGS
]


def read_catalogue(data: bytes, options: FileOptions | None = None) -> list[CatalogueRow]:
    """The rows that say something, checked against the built-in catalogue and each other."""
    check_size(len(data), MAX_CATALOGUE_BYTES, "the catalogue")
    table = read_table(data, _COLUMNS, options, max_rows=MAX_ROWS)
    built = {number: table.build(CatalogueRow, number, values) for number, values in table.records}
    # An article's other rows would only be blamed for what its unreadable row should have given.
    unread = {article_key(values.get("article", "")) for number, values in table.records if not built[number]}
    rows = {number: row for number, row in built.items() if row and article_key(row.article) not in unread}
    numbers = list(rows)
    try:
        plant_catalogue(list(rows.values()), version=1)
    except BadInput as error:
        for field, message in error.faults:
            index, column = re.findall(r"\w+", field)[1:]
            # So would a system's, since one row names the load rule for all.
            if not (unread and column == "load_rule"):
                table.fault(numbers[int(index)], column, message)
    table.check()
    named = {article_key(row.article) for row in _bare_rows()}
    return [
        row
        for row in rows.values()
        if row.model_dump(exclude=set(_NAMING), exclude_none=True) or article_key(row.article) not in named
    ]


def catalogue_table(rows: Sequence[CatalogueRow]) -> tuple[list[str], list[list[Value]]]:
    """Headings and rows: the plant's own, then an empty one to fill in for every other article."""
    given = {article_key(row.article) for row in rows}
    listed = [*rows, *(row for row in _bare_rows() if article_key(row.article) not in given)]
    return _HEADINGS, [[getattr(row, key) for key in _HEADINGS] for row in listed]


def _bare_rows() -> list[CatalogueRow]:
    built_in = built_in_catalogue()
    return [
        *(CatalogueRow(kind="anchor", system=one.system, article=one.article) for one in built_in.anchors),
        *(CatalogueRow(kind="device", article=article) for article in built_in.devices),
    ]
