"""An order sheet's columns, worked out from the fields of an order line."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel

from domain.elements.order import OrderLine
from domain.elements.parts import Opening
from domain.model import Explanation
from services.formats.orders import lists
from services.formats.table.columns import Column, Kind
from services.formats.table.units import MM, PIECES, Units, units_of

_ALIASES = {
    "mark": ("piece mark", "element mark", "tunnus", "elementtitunnus", "марка"),
    "type": ("element type", "piece type", "tyyppi", "тип"),
    "quantity": ("qty", "", "määrä", "lukumäärä", "количество", "кол-во"),
    "length_mm": ("pituus", "длина"),
    "width_mm": ("leveys", "ширина"),
    "thickness_mm": ("paksuus", "толщина"),
    "concrete": ("concrete class", "concrete grade", "strength class", "betoni", "бетон", "класс бетона"),
    "weight_kn": ("mass", "paino", "massa", "вес", "масса"),
    "mould": ("mold", "muotti", "форма"),
    "systems": ("system", "anchor system", "anchor systems"),
    "remarks": ("remark", "huomautus", "примечание"),
    "openings": ("aukot", "проёмы"),
    "cast_date": ("casting date", "pour date", "date of casting", "valupäivä", "дата формовки"),
    "bed": ("table", "pallet", "casting bed", "peti", "стенд", "поддон"),
    "drawing": ("drawing no", "drawing number", "dwg", "piirustus", "чертёж"),
    "piece_ids": ("piece id", "element id", "element ids"),
    "given_design_reference": ("given design", "design reference"),
    "given_design_points": ("lifting points",),
    "given_design_devices": ("given design device", "lifting devices"),
}
_UNITS = {"quantity": PIECES} | dict.fromkeys(("openings", "recesses"), Units(MM.factors, implied=True))
_PARSERS = {"piece_ids": lists.ids, "given_design_devices": lists.names}
"""For names that may hold spaces."""
_KINDS: dict[object, Kind] = {float: "number", int: "whole", bool: "flag", date: "date"}


class LineColumn(NamedTuple):
    column: Column
    path: tuple[str, ...]
    """Of its value in the line."""
    parse: Callable[[str, lists.Convert], Any] | None = None
    """For a cell that holds several values."""
    stages: tuple[str, ...] = ()
    """Those that the value stands for, if each can also have a column of its own."""


def _columns(model: type[BaseModel], within: tuple[str, ...] = ()) -> Iterator[LineColumn]:
    """Nested keys and stages are joined on: `anchor_zone_width_mm`, `equipment_site`."""
    for name, field in model.model_fields.items():
        path = (*within, name)
        key = "_".join(path)
        kind, *others = _members(field.annotation)
        required = field.is_required() and not within
        column = Column(key, _KINDS.get(kind, "text"), _ALIASES.get(key, ()), required, _UNITS.get(key))
        if key == "notes":  # Their columns are those that a person marks so.
            continue
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            yield from _columns(kind, path)
        elif get_origin(kind) is tuple:
            yield LineColumn(column, path, _PARSERS.get(key) or _list_parser(kind))
        else:
            column = replace(column, choices=get_args(kind) if get_origin(kind) is Literal else ())
            stages = next((get_args(get_args(other)[0]) for other in others if get_origin(other) is dict), ())
            yield LineColumn(column, path, stages=stages)
            stem = units_of(key)[0]
            for stage in stages:
                stage_key = f"{stem}_{stage}{key.removeprefix(stem)}"
                aliases = (f"{stage} {stem}", f"{key} {stage}")
                yield LineColumn(replace(column, key=stage_key, aliases=aliases), (*path, stage))


def _members(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Annotated:
        return _members(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for member in get_args(annotation) for kind in _members(member) if kind is not NoneType]
    return [annotation]


def _list_parser(kind: Any) -> Callable[[str, lists.Convert], Any]:
    if get_args(kind)[0] == Explanation:
        return lists.sentences
    item = _members(get_args(kind)[0])[0]
    if isinstance(item, type) and issubclass(item, BaseModel):
        return lists.openings if item is Opening else lists.json_only
    if get_origin(item) is tuple:
        return lists.pairs
    if item is float:
        return lists.numbers if ... in get_args(kind) else lists.pair
    return lists.words


LINE_COLUMNS = {found.column.key: found for found in _columns(OrderLine)}
ORDER_COLUMNS = (
    Column("id", aliases=("order", "order id", "order no", "order number", "tilaus", "заказ")),
    Column("revision", "whole", ("rev",)),
    Column("project", aliases=("projekti", "kohde", "проект", "объект")),
)
