"""Recording that a piece holds other anchors than its design's. They are checked like any others."""

from pydantic import Field

from domain.design.result import Anchorage, Design
from domain.elements.order import UPRIGHT_TYPES, OrderLine
from domain.elements.parts import Embedment, Positions
from domain.errors import BadInput, Conflict
from domain.handling import Thread
from domain.model import Explanation, Flag, Id, Model
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.orders.lines import line_of
from services.plant.orders.pieces import piece_data
from services.plant.orders.rechecking import check_cast_anchors, design_at
from services.plant.orders.status import review_order
from services.store.tables.curing import Pour
from services.store.tables.orders import OrderRow, Piece
from services.store.tables.rechecks import OwnLine


class CastAnchors(Model):
    """What is left out stays as the piece has it."""

    article: Id = Field(examples=["SRA20x360"])
    positions_mm: Positions | None = Field(default=None, examples=[None])
    embedment_mm: Embedment | None = Field(default=None, description="Of a made loop.", examples=[None])
    thread: Thread | None = None
    reinforcement_confirmed: Flag = Field(
        default=False,
        description="The bars that this anchor needs were cast in. Otherwise only the design's bars count.",
    )
    reason: Explanation = Field(examples=["SRA18x305 had run out"])


def record_anchors(tx: Tx, piece_id: str, record: CastAnchors) -> Design:
    """The record stands whether it passes or not: a piece must never be lifted on anchors that it lacks."""
    piece = tx.require(Piece, piece_id, "element")
    if piece.pour_id is None:
        raise Conflict(f"'{piece_id}' is not cast yet: pin the anchor on its line instead")
    if piece.design_id is None:
        raise Conflict(f"the design of '{piece_id}' is being worked out: try again shortly")
    cast_at = tx.require(Pour, piece.pour_id, "pour").cast_at
    changed_since = piece.anchors_changed_at is not None and piece.anchors_changed_at > cast_at
    if changed_since and tx.db.get(OwnLine, piece.id) is None:
        # It lacks the anchors of the newer design, so it may well be as the older one describes it.
        piece.built_design_id = design_at(tx, piece, cast_at)
    line = line_of(tx, piece)
    cast = _as_recorded(tx, piece, line, record)
    assumed = cast.model_copy(update={"cast_with": None}) if record.reinforcement_confirmed else cast
    piece.anchors = assumed.model_dump(mode="json")
    design = check_cast_anchors(tx, piece, line)
    passed = design.status == "designed"
    # Bars are confirmed only as a passing check lists them, so a later revision can count on no others.
    piece.anchors = (design.anchor or cast).model_dump(mode="json")
    piece.anchors_recorded, piece.anchors_confirmed = True, passed
    data = {"anchor": piece.anchors, "passed": passed, "reason": record.reason, "design": piece.design_id}
    tx.emit("element.anchors_recorded", piece.id, piece=piece.id, **data, **piece_data(piece))
    review_order(tx, tx.require(OrderRow, piece.order_id, "order"))
    return design


def _as_recorded(tx: Tx, piece: Piece, line: OrderLine, record: CastAnchors) -> Anchorage:
    before = Anchorage.model_validate(piece.anchors) if piece.anchors else None
    if not (positions := record.positions_mm or (before and before.positions_mm)):
        raise BadInput("is required: the piece was cast without a design", field="positions_mm")
    detailing = before.detailing if before else None
    if record.thread and detailing:
        detailing = detailing.model_copy(update={"thread": record.thread})
    elif record.thread not in (None, line.thread):
        raise Conflict(f"the order says {line.thread}: revise it first", field="thread")
    known = current_catalogue(tx).find(record.article)
    return Anchorage(
        system=known.system if known else "",
        article=known.article if known else record.article,
        count=len(positions),
        positions_mm=positions,
        face=before.face if before else "top_edge" if line.type in UPRIGHT_TYPES else "top_face",
        turning_positions_mm=before.turning_positions_mm if before else (),
        pitched_by=before.pitched_by if before else None,
        cross_spreader=bool(before and before.cross_spreader),
        embedment_mm=record.embedment_mm or (before.embedment_mm if before else None),
        detailing=detailing,
        cast_with=(before and before.cast_with) or (),
        source=f"recorded by {tx.by}",
    )
