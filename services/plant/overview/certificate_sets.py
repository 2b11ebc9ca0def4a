"""The certificates of a whole order or load, behind a list that also names the pieces that have none."""

from typing import Literal

from sqlalchemy import func
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.errors import BadInput, Conflict
from services.documents.document import Document, Grid
from services.documents.wording import NONE, moment
from services.plant.core.labels import plant_ids
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.orders.pieces import COUNTED
from services.plant.overview.certificate import certificate_if_any
from services.store.tables.curing import Pour
from services.store.tables.orders import OrderRow, Piece
from services.store.tables.yard import Load

PER_PART = 100

Whole = Literal["order", "load"]


def count_parts(tx: Tx, whole: Whole, id: str) -> int:
    pieces = tx.db.exec(select(func.count()).select_from(_pieces(tx, whole, id).subquery())).one()
    return -(-pieces // PER_PART)


def certificate_set(tx: Tx, whole: Whole, id: str, part: int | None = None) -> list[Document]:
    if not (parts := count_parts(tx, whole, id)):
        raise Conflict(f"{whole} '{id}' has no pieces")
    if (part is None and parts > 1) or (part or 1) > parts:
        message = f"must be 1 to {parts}: the certificates come in parts of {PER_PART} pieces"
        raise BadInput(message, field="part")
    query = _pieces(tx, whole, id).order_by(col(Piece.number))
    pieces = tx.db.exec(query.offset(((part or 1) - 1) * PER_PART).limit(PER_PART)).all()
    certificates = [certificate_if_any(tx, piece) for piece in pieces]
    if not any(certificates) and parts == 1:
        raise Conflict(f"no lift of {whole} '{id}' was ever approved, so it has no release certificates")
    settings, ids = PLANT.read(tx), plant_ids(tx, (piece.id for piece in pieces))
    rows = []
    for piece, certificate in zip(pieces, certificates, strict=True):
        pour = tx.db.get(Pour, piece.pour_id) if piece.pour_id else None
        rows.append(
            [
                f"{piece.id}\n{ids.get(piece.id, '')}".strip(),
                piece.mark,
                f"{piece.order_id}\n{tx.require(OrderRow, piece.order_id, 'order').project}".strip(),
                f"{pour.cast_at.astimezone(settings.zone):%Y-%m-%d}" if pour else NONE,
                (certificate.alarm or _ENCLOSED) if certificate else "None: no lift was approved",
            ]
        )
    listed = Grid(
        columns=["Piece", "Mark", "Order and project", "Cast", "Certificate"],
        widths=[2, 2, 3, 0, 4],
        rows=rows,
        flagged=[index for index, row in enumerate(rows) if row[-1] != _ENCLOSED],
    )
    title = f"Release certificates, {whole} {id}" + (f", part {part} of {parts}" if parts > 1 else "")
    subtitle = ". ".join(filter(None, [settings.name, f"Issued {moment(tx.now.astimezone(settings.zone))}"]))
    return [Document(title=title, subtitle=subtitle, blocks=[listed]), *filter(None, certificates)]


_ENCLOSED = "Enclosed"


def _pieces(tx: Tx, whole: Whole, id: str) -> SelectOfScalar[Piece]:
    """An order's scrapped pieces are not delivered. One on a load must show."""
    if whole == "load":
        return select(Piece).where(Piece.load_id == tx.require(Load, id, "load").id)
    return select(Piece).where(Piece.order_id == tx.require(OrderRow, id, "order").id, *COUNTED)
