"""An import's file, and then its order, in small parts so that the gate never waits for a large write."""

import zlib
from datetime import datetime
from functools import partial

from sqlalchemy import delete
from sqlmodel import col, select

from services.plant.core.plant import Plant
from services.plant.core.steps import step
from services.plant.core.tx import Tx
from services.store.tables.imports import ImportContent, ImportPart

PART_BYTES = 250_000


def keep(plant: Plant, import_id: str, kind: str, data: bytes) -> None:
    """Call it outside any transaction, before the import's row says it is there. A repeat is harmless."""
    packed = zlib.compress(data, 1)
    for number, start in enumerate(range(0, len(packed), PART_BYTES)):
        step(plant, partial(_put, import_id, kind, number, packed[start : start + PART_BYTES]))


def kept(tx: Tx, import_id: str, kind: str) -> bytes:
    parts = select(ImportPart.data).where(ImportPart.import_id == import_id, ImportPart.kind == kind)
    packed: list[bytes] = list(tx.db.exec(parts.order_by(col(ImportPart.number))))
    if packed:
        return zlib.decompress(b"".join(packed))
    return tx.require(ImportContent, import_id, "import").data


def drop_file(plant: Plant, import_id: str) -> None:
    with plant.reading() as tx:
        found = _parts(tx, ImportPart.import_id == import_id, ImportPart.kind == "file")
    _drop(plant, found)


def drop_older(plant: Plant, than: datetime) -> None:
    """Also those of an upload that was refused before it became an import."""
    with plant.reading() as tx:
        found = _parts(tx, ImportPart.kept_at < than)
    _drop(plant, found)


def _put(import_id: str, kind: str, number: int, data: bytes, tx: Tx) -> None:
    tx.db.merge(ImportPart(import_id=import_id, kind=kind, number=number, data=data, kept_at=tx.now))


def _parts(tx: Tx, *conditions: bool) -> list[tuple[str, str, int]]:
    return list(
        tx.db.exec(select(ImportPart.import_id, ImportPart.kind, ImportPart.number).where(*conditions))
    )


def _drop(plant: Plant, parts: list[tuple[str, str, int]]) -> None:
    def one(import_id: str, kind: str, number: int, tx: Tx) -> None:
        tx.db.exec(delete(ImportPart).filter_by(import_id=import_id, kind=kind, number=number))

    for part in parts:
        step(plant, partial(one, *part))
