"""A label names one thing only, be it a piece, a bed, a device or a rig. Case and spaces do not count."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, cast

from sqlmodel import col, select

from domain.errors import Conflict, Fault
from domain.names import serial_key
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.store.tables.devices import Device
from services.store.tables.labels import LabelRow
from services.store.tables.orders import Piece

LabelKind = Literal["piece", "bed", "device", "rig"]

PIECE_NUMBER = re.compile(r"p-([0-9]{5}|[1-9][0-9]{5,9})")
"""The key of an id that Liftgate may give to a piece one day."""


class Labelled(NamedTuple):
    kind: LabelKind
    id: str
    """As it is stored. For a piece it is Liftgate's id, whichever label was read."""


def find_label(tx: Tx, code: str) -> Labelled | None:
    key = serial_key(code)
    if key.startswith("p-") and tx.db.get(Piece, key.upper()) is not None:
        return Labelled("piece", key.upper())
    if row := tx.db.get(LabelRow, key):
        return Labelled(cast(LabelKind, row.kind), row.target) if row.target else None
    serial = tx.db.exec(select(Device.serial).where(Device.key == key)).first()
    return Labelled("device", serial) if serial else None


def find_piece(tx: Tx, code: str) -> Piece | None:
    """By Liftgate's id or the plant's own."""
    found = find_label(tx, code)
    return tx.db.get(Piece, found.id) if found and found.kind == "piece" else None


def label_faults(tx: Tx, codes_by_field: Mapping[str, str], kind: LabelKind) -> list[Fault]:
    """A fault for each code that names a thing of another kind. Each kind refuses its own repeats."""
    taken = _named_by_others(tx, {serial_key(code) for code in codes_by_field.values()}, kind)
    return [
        Fault(field, f"'{code}' is already the label of {thing}, and a label names one thing only")
        for field, code in codes_by_field.items()
        if (thing := taken.get(serial_key(code)))
    ]


def claim_label(tx: Tx, code: str, kind: Literal["bed", "rig"], *, field: str = "id") -> None:
    """Gives the code to a new bed or rig, whose id it is."""
    if faults := label_faults(tx, {field: code}, kind):
        raise Conflict(faults=faults)
    if known := tx.db.get(LabelRow, serial_key(code)):
        raise Conflict(f"there is already a {kind} '{known.code}'", field=field)
    if PIECE_NUMBER.fullmatch(serial_key(code)):
        raise Conflict(f"'{code}' looks like the number of a piece: choose another name", field=field)
    tx.db.add(LabelRow(key=serial_key(code), code=code, kind=kind, target=code))


def numbers_on_devices(tx: Tx) -> set[int]:
    """Numbers that no new piece may get, because a device has a serial such as P-12345."""
    keys = tx.db.exec(select(Device.key).where(col(Device.key).startswith("p-")))
    return {int(found[1]) for key in keys if (found := PIECE_NUMBER.fullmatch(key))}


def plant_ids(tx: Tx, piece_ids: Iterable[str]) -> dict[str, str]:
    """The plant's own id for each of the pieces that has one."""
    named = select(LabelRow.target, LabelRow.code).where(LabelRow.kind == "piece")
    return {
        piece_id: code
        for ids in batches(piece_ids)
        for piece_id, code in tx.db.exec(named.where(col(LabelRow.target).in_(ids)))
        if piece_id
    }


def _named_by_others(tx: Tx, keys: set[str], kind: LabelKind) -> dict[str, str]:
    named: dict[str, str] = {}
    for batch in batches(keys):
        for row in tx.db.exec(select(LabelRow).where(col(LabelRow.key).in_(batch), LabelRow.kind != kind)):
            named[row.key] = f"a piece of order '{row.order_id}'" if row.order_id else f"a {row.kind}"
        if kind != "device":
            devices = select(Device.key).where(col(Device.key).in_(batch))
            named |= dict.fromkeys(tx.db.exec(devices), "a lifting device")
        if numbers := [key.upper() for key in batch if key.startswith("p-")]:
            pieces = tx.db.exec(select(Piece.id).where(col(Piece.id).in_(numbers)))
            named |= {piece_id.lower(): "a piece" for piece_id in pieces}
    return named
