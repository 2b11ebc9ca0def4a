"""Keeping each doubt open only while a piece waits for strength, and saying when it stops a lift."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import cache, partial
from typing import cast

from sqlalchemy import or_
from sqlmodel import col, select

from domain.curing.evidence import CuringEvidence
from domain.doubts.doubt import in_the_way, is_strong_enough
from domain.handling import Stage
from services.plant.attention.doubts import TEST_VOID, about, pours_of
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.plant.curing.back_fill import UNFINISHED
from services.plant.curing.evidence import curing_evidence, doubts_of_lift
from services.plant.curing.withholding import withholding_of
from services.plant.orders.designs import stored_design
from services.store.tables.curing import Calibration, Pour
from services.store.tables.doubts import DoubtRow
from services.store.tables.orders import Piece

_LONGEST_UPLOAD = timedelta(minutes=10)
_DOUBTED = or_(
    col(Pour.doubted_at).is_not(None),
    select(Calibration.doubted_at)
    .where(Calibration.id == Pour.calibration_id)
    .scalar_subquery()
    .is_not(None),
)


def review_doubts(tx: Tx) -> None:
    """For the pours and pieces that the transaction has touched, once their readiness is up to date."""
    pours: dict[str, Pour] = {}
    for ids in batches(tx.touched_pours):
        pours |= {pour.id: pour for pour in tx.db.exec(select(Pour).where(col(Pour.id).in_(ids), _DOUBTED))}
    for ids in batches(tx.touched_pieces):
        theirs = col(Pour.id).in_(select(Piece.pour_id).where(col(Piece.id).in_(ids)))
        pours |= {pour.id: pour for pour in tx.db.exec(select(Pour).where(theirs, _DOUBTED))}
    doubts = {doubt.id: doubt for pour in pours.values() for doubt in withholding_of(tx, pour).doubts}
    evidence = cache(partial(curing_evidence, tx))
    for _, doubt in sorted(doubts.items()):
        _review(tx, doubt, evidence)


def _review(tx: Tx, doubt: DoubtRow, evidence: Callable[..., CuringEvidence]) -> None:
    if doubt.kind == UNFINISHED and tx.now - doubt.raised_at < _LONGEST_UPLOAD:
        return
    lifts = [lift for pour_id in pours_of(tx, doubt) for lift in _next_lifts(tx, pour_id, doubt, evidence)]
    stops_lift = any(stopped for _, stopped in lifts)
    # These two bear on more than a strength: on the pours to come, and on a hold and the mix's flag.
    lasting = doubt.pour_id is None or doubt.kind == TEST_VOID
    is_open = lasting or stops_lift or not lifts or any(waits for waits, _ in lifts)
    if stops_lift and not doubt.stops_lift:
        tx.emit("doubt.stops_lift", str(doubt.id), piece=doubt.piece_id, **about(tx, doubt))
    if doubt.open and not is_open:
        tx.emit("doubt.closed", str(doubt.id), piece=doubt.piece_id, **about(tx, doubt))
    doubt.open, doubt.stops_lift = is_open and (doubt.open or stops_lift), stops_lift


def _next_lifts(
    tx: Tx, pour_id: str, doubt: DoubtRow, evidence: Callable[..., CuringEvidence]
) -> Iterator[tuple[bool, bool]]:
    """For each distinct next lift: whether it waits for strength, and whether this doubt is in its way."""
    query = select(Piece.design_id, Piece.next_stage).where(Piece.pour_id == pour_id).distinct()
    if doubt.piece_id:
        query = query.where(Piece.id == doubt.piece_id)
    needs = set()
    for design_id, stage in tx.db.exec(query).all():
        designed = (
            stored_design(tx, design_id).stages.get(cast(Stage, stage)) if design_id and stage else None
        )
        if designed:
            needs.add((designed.required_cube_mpa, designed.needs_b0))
        else:
            yield stage is not None, False
    for mpa, needs_b0 in needs:
        curing = evidence(pour_id, mpa, needs_b0=needs_b0)
        waits = not is_strong_enough(curing, mpa, needs_b0=needs_b0)
        if doubt.piece_id:
            yield waits, not waits
        else:
            doubted = doubts_of_lift(tx, pour_id, None, mpa, needs_b0=needs_b0)
            yield waits, bool(doubted and in_the_way(doubted, curing, mpa, needs_b0=needs_b0))
