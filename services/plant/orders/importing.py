"""Importing an order file: a small one at once and a long one by a worker, with or without a preview."""

import hashlib
from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import PureWindowsPath
from time import monotonic
from typing import Literal, NamedTuple
from uuid import uuid4

from pydantic import BaseModel, Field
from sqlalchemy import delete
from sqlmodel import col, select

from domain.elements.order import Order
from domain.errors import Conflict, Fault, Rejected
from services.formats.archive import is_archive, packed
from services.formats.ifc.source import is_ifc
from services.formats.limits import MAX_IFC_BYTES, check_size
from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import OrderFile, read_order
from services.formats.progress import Progress
from services.plant.core.jobs import job
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.orders.intake import submit_order
from services.store.tables.imports import Import, ImportContent
from services.store.tables.orders import OrderRow

READ_AT_ONCE_BYTES = 100_000
KEPT = timedelta(days=7)
MOST_ATTEMPTS = 3


class Upload(NamedTuple):
    name: str
    sha256: str
    data: bytes
    options: OrderOptions
    read: OrderFile | None
    """None if it is left to a worker."""


class ImportedOrder(BaseModel):
    id: str = Field(examples=["PO-1001"])
    revision: int
    lines: int
    pieces: int
    questions: int = Field(description="How many lines will need input before they can be designed.")


class ImportFault(BaseModel):
    field: str = Field(examples=["row 7, column 'Length (m)'"])
    message: str = Field(
        examples=["'2,380' could be 2.38 or 2380; set the option 'decimal' to point or comma"]
    )


class ImportView(BaseModel, from_attributes=True):
    id: str
    name: str = Field(examples=["PO-1001.xlsx"])
    status: Literal["reading", "preview", "stored", "refused"]
    done: int = Field(description="Rows or pieces read so far.")
    total: int = Field(description="0 until the file has been opened.")
    order: ImportedOrder | None
    notes: list[str]
    errors: list[ImportFault]
    created_at: datetime
    created_by: str


def take_upload(name: str, data: bytes, options: OrderOptions) -> Upload:
    """Call it outside the transaction. A small file is read here, and refused here if it has faults."""
    check_size(len(data), MAX_IFC_BYTES, "the file")
    name = "".join(filter(str.isprintable, PureWindowsPath(name).name))[-200:]
    sha256, is_model = hashlib.sha256(data).hexdigest(), is_ifc(data)
    if is_model and not is_archive(data):
        # Lift requests wait while the file is written to the database, and a model packs to a quarter.
        data = packed("model.ifc", data)
    is_long = is_model or len(data) > READ_AT_ONCE_BYTES
    return Upload(name, sha256, data, options, None if is_long else read_order(data, name, options))


def start_import(tx: Tx, upload: Upload, *, preview: bool) -> ImportView:
    row = Import(
        id=uuid4().hex,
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
        tx.db.add(ImportContent(import_id=row.id, data=upload.data))
        tx.enqueue("read_import", row.id)
    else:
        _finish(tx, row, upload.read)
    return ImportView.model_validate(row)


def import_view(tx: Tx, import_id: str) -> ImportView:
    return ImportView.model_validate(tx.require(Import, import_id, "import"))


def imported_order(tx: Tx, import_id: str) -> Order:
    row = tx.require(Import, import_id, "import")
    if row.status not in ("preview", "stored"):
        raise Conflict("the file is still being read" if row.status == "reading" else "the file was refused")
    return Order.model_validate_json(tx.require(ImportContent, import_id, "import").data)


def confirm_import(tx: Tx, import_id: str) -> ImportView:
    """Stores the order that the preview showed. Confirming again changes nothing."""
    row = tx.require(Import, import_id, "import")
    if row.status != "stored":
        _store(tx, row, imported_order(tx, import_id))
    return ImportView.model_validate(row)


@job("read_import")
def read_import(plant: Plant, import_id: str) -> None:
    with plant.transaction() as tx:
        if (row := _unread(tx, import_id)) is None:
            return
        row.attempts += 1
        if row.attempts > MOST_ATTEMPTS:
            _refuse(tx, row, [Fault("", "reading the file failed again and again; the worker's log has why")])
            return
    with plant.reading() as tx:
        data = tx.require(ImportContent, import_id, "import").data
    try:
        read = read_order(data, row.name, OrderOptions(**row.options), _progress_of(plant, import_id))
        with plant.transaction(row.created_by) as tx:
            if row := _unread(tx, import_id):
                _finish(tx, row, read)
    except Rejected as rejection:
        with plant.transaction() as tx:
            if row := _unread(tx, import_id):
                _refuse(tx, row, rejection.faults)


@duty(every_s=3600)
def forget_old_imports(plant: Plant) -> None:
    with plant.reading() as tx:
        old = select(Import.id).where(Import.created_at < tx.now - KEPT, Import.status != "reading")
        if tx.db.exec(old).first() is None:
            return
    with plant.transaction() as tx:
        tx.db.exec(delete(ImportContent).where(col(ImportContent.import_id).in_(old)))
        tx.db.exec(delete(Import).where(col(Import.id).in_(old)))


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


def _finish(tx: Tx, row: Import, read: OrderFile) -> None:
    order, lines = read.order, read.order.lines
    row.order = ImportedOrder(
        id=order.id,
        revision=order.revision,
        lines=len(lines),
        pieces=sum(line.quantity for line in lines),
        questions=sum(line.question is not None for line in lines),
    ).model_dump()
    row.status, row.notes = "preview", read.notes
    row.done = row.total = row.total or len(lines)
    _drop_content(tx, row)
    tx.db.add(ImportContent(import_id=row.id, data=order.model_dump_json(exclude_unset=True).encode()))
    if not row.preview:
        _store(tx, row, order)
    elif known := tx.db.get(OrderRow, order.id):
        row.notes = [*row.notes, f"Order {order.id} is already stored, at revision {known.revision}."]


def _store(tx: Tx, row: Import, order: Order) -> None:
    """A scheduler's late message may be dropped in silence; a person must hear of it."""
    if (newest := submit_order(tx, order).revision) > order.revision:
        message = f"order '{order.id}' is already at revision {newest}: give the file a higher one"
        raise Conflict(message, field="revision")
    row.status = "stored"
    tx.emit(
        "order.imported", order.id, order=order.id, revision=order.revision, file=row.name, sha256=row.sha256
    )


def _refuse(tx: Tx, row: Import, faults: Iterable[Fault]) -> None:
    row.status = "refused"
    row.errors = [fault._asdict() for fault in faults]
    _drop_content(tx, row)


def _drop_content(tx: Tx, row: Import) -> None:
    tx.db.exec(delete(ImportContent).where(col(ImportContent.import_id) == row.id))
