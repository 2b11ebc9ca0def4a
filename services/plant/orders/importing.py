"""Importing an order file: a small one at once and a long one by a worker, with or without a preview."""

import hashlib
from collections.abc import Iterable, Sequence
from datetime import timedelta
from functools import partial
from pathlib import PureWindowsPath
from time import monotonic
from typing import NamedTuple
from uuid import uuid4

from sqlalchemy import delete
from sqlmodel import col, select

from domain.elements.order import Order
from domain.errors import Conflict, Fault, Rejected
from services.formats.archive import unpacked_size
from services.formats.ifc.source import is_ifc
from services.formats.limits import MAX_IFC_BYTES, check_size
from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import OrderFile, bundled, read_order
from services.formats.progress import Progress
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.steps import step
from services.plant.core.tx import Tx
from services.plant.orders.import_files import drop_file, drop_older, keep, kept
from services.plant.orders.import_views import ImportedOrder, ImportView, imported_order
from services.plant.orders.intake import submit_order
from services.plant.orders.lines import order_json
from services.plant.orders.loop_names import with_plants_loops
from services.store.tables.imports import Import, ImportContent
from services.store.tables.orders import OrderRow

READ_AT_ONCE_BYTES, READ_AT_ONCE_UNPACKED_BYTES = 100_000, 5_000_000
KEPT = timedelta(days=7)


class _Read(NamedTuple):
    order: Order
    notes: list[str]
    brief: ImportedOrder


class Upload(NamedTuple):
    id: str
    name: str
    sha256: str
    options: OrderOptions
    read: _Read | None
    """None if it is left to a worker."""


def take_upload(plant: Plant, files: Sequence[tuple[str, bytes]], options: OrderOptions) -> Upload:
    """Call it outside the transaction. A small file is read here, and refused here if it has faults."""
    name, data = bundled(files)
    check_size(len(data), MAX_IFC_BYTES, "the file")
    name = "".join(filter(str.isprintable, PureWindowsPath(name).name))[-200:]
    with plant.reading() as tx:
        options = with_plants_loops(tx, options)
    import_id, read = uuid4().hex, None
    if is_ifc(data) or len(data) > READ_AT_ONCE_BYTES or unpacked_size(data) > READ_AT_ONCE_UNPACKED_BYTES:
        keep(plant, import_id, "file", data)
    else:
        read = _keep_order(plant, import_id, read_order(data, name, options))
    return Upload(import_id, name, hashlib.sha256(data).hexdigest(), options, read)


def start_import(tx: Tx, upload: Upload, *, preview: bool) -> ImportView:
    row = Import(
        id=upload.id,
        name=upload.name,
        sha256=upload.sha256,
        options=upload.options.model_dump(mode="json", exclude_defaults=True),
        preview=preview,
        status="reading",
        created_at=tx.now,
        created_by=tx.by,
    )
    tx.db.add(row)
    tx.db.flush()
    if upload.read is None:
        tx.enqueue("read_import", row.id)
    else:
        _finish(tx, row, upload.read)
    return ImportView.model_validate(row)


def confirm_import(tx: Tx, import_id: str) -> ImportView:
    """Stores the order that the preview showed. Confirming again changes nothing."""
    row = tx.require(Import, import_id, "import")
    if row.status != "stored":
        order = tx.work_out_one(("import", import_id), lambda snapshot: imported_order(snapshot, import_id))
        _store(tx, row, order)
    return ImportView.model_validate(row)


def read_import(plant: Plant, import_id: str) -> None:
    with plant.reading() as tx:
        if (row := _unread(tx, import_id)) is None:
            return
        data = kept(tx, import_id, "file")

    def finish(tx: Tx) -> None:
        if unread := _unread(tx, import_id):
            _finish(tx, unread, read)

    try:
        found = read_order(data, row.name, OrderOptions(**row.options), _progress_of(plant, import_id))
        read = _keep_order(plant, import_id, found)
        plant.write(finish, row.created_by)
    except Rejected as rejection:
        plant.write(partial(_refuse, import_id=import_id, faults=rejection.faults))
    drop_file(plant, import_id)


def give_up_reading(tx: Tx, import_id: str) -> None:
    _refuse(tx, import_id, [Fault("", "reading the file failed again and again; the worker's log has why")])


@duty(every_s=3600)
def forget_old_imports(plant: Plant) -> None:
    def forget(import_id: str, tx: Tx) -> None:
        tx.db.exec(delete(ImportContent).where(col(ImportContent.import_id) == import_id))
        tx.db.exec(delete(Import).where(col(Import.id) == import_id))

    with plant.reading() as tx:
        limit, unread = tx.now - KEPT, Import.status == "reading"
        old = tx.db.exec(select(Import.id).where(Import.created_at < limit, Import.status != "reading")).all()
        waiting_since = tx.db.exec(select(Import.created_at).where(unread)).all()
    for import_id in old:
        step(plant, partial(forget, import_id))
    # Parts are a little older than their import.
    drop_older(plant, min([limit, *waiting_since]) - timedelta(hours=1))


def _unread(tx: Tx, import_id: str) -> Import | None:
    row = tx.db.get(Import, import_id)
    return row if row and row.status == "reading" else None


def _progress_of(plant: Plant, import_id: str) -> Progress:
    due = 0.0

    def note(done: int, total: int) -> None:
        nonlocal due
        if monotonic() >= due:
            with plant.transaction() as tx:
                if row := _unread(tx, import_id):
                    row.done, row.total = done, total
            due = monotonic() + 1

    return note


def _keep_order(plant: Plant, import_id: str, found: OrderFile) -> _Read:
    order, lines = found.order, found.order.lines
    keep(plant, import_id, "order", order_json(order).encode())
    brief = ImportedOrder(
        id=order.id,
        revision=order.revision,
        lines=len(lines),
        pieces=sum(line.quantity for line in lines),
        questions=sum(line.question is not None for line in lines),
    )
    return _Read(order, found.notes, brief)


def _finish(tx: Tx, row: Import, read: _Read) -> None:
    row.order, row.status, row.notes = read.brief.model_dump(), "preview", read.notes
    row.done = row.total = row.total or read.brief.lines
    if not row.preview:
        _store(tx, row, read.order)
    elif known := tx.db.get(OrderRow, read.order.id):
        row.notes = [
            *row.notes,
            f"Order {known.id} is already stored, at revision {known.revision}. "
            "A higher revision replaces all its lines.",
        ]


def _store(tx: Tx, row: Import, order: Order) -> None:
    """A scheduler's late message may be dropped in silence; a person must hear of it."""
    if (newest := submit_order(tx, order).revision) > order.revision:
        message = f"order '{order.id}' is already at revision {newest}: give the file a higher one"
        raise Conflict(message, field="revision")
    row.status = "stored"
    tx.emit(
        "order.imported", order.id, order=order.id, revision=order.revision, file=row.name, sha256=row.sha256
    )


def _refuse(tx: Tx, import_id: str, faults: Iterable[Fault]) -> None:
    if row := _unread(tx, import_id):
        row.status, row.errors = "refused", [fault._asdict() for fault in faults]
