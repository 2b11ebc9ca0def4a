"""Where each piece stands, kept on its row for lists, and announced when it changes."""

from typing import Literal

from sqlmodel import col, select

from domain.design.result import Design
from domain.gate.decision import piece_reasons
from domain.handling import STAGES, Stage
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import KnownCuring, design_of, piece_evidence
from services.plant.orders.pieces import piece_data
from services.store.tables.curing import Pour
from services.store.tables.orders import Piece

Readiness = Literal[
    "planned", "curing", "ready", "held", "blocked", "done", "cancelled", "scrapped", "dispatched"
]

_WAITING = {"strength_low", "no_evidence", "in_doubt"}


def stages_of(design: Design | None) -> list[Stage]:
    """The design's stages in order, or the usual ones if it has none. Every piece begins in a mould."""
    if design is None or not design.stages:
        return [stage for stage in STAGES if stage != "turn"]
    return [stage for stage in STAGES if stage == "demould" or stage in design.stages]


def update_readiness(tx: Tx) -> None:
    pieces = _touched_pieces(tx)
    curing: KnownCuring = {}
    # A session forgets a row that nobody holds, and each piece would read its pour again.
    _pours = [tx.db.get(Pour, pour_id) for pour_id in {piece.pour_id for piece in pieces} - {None}]
    # No evidence is read from the columns that change here, so they are written once, at the end.
    with tx.db.no_autoflush:
        for piece in pieces:
            if piece.pour_id is None:
                _update_uncast_piece(piece)
            else:
                _update_cast_piece(tx, piece, curing)


def _update_uncast_piece(piece: Piece) -> None:
    """It was given its required strength along with its design, which is large and not read again."""
    if piece.cancelled or piece.design_id is None:
        piece.required_cube_mpa = None
    piece.readiness = "cancelled" if piece.cancelled else "scrapped" if piece.scrapped_at else "planned"
    piece.next_stage, piece.ready_stages, piece.awaited_cube_mpa = "demould", "", None


def _touched_pieces(tx: Tx) -> list[Piece]:
    pieces = {}
    for column, keys in ((col(Piece.id), tx.touched_pieces), (col(Piece.pour_id), tx.touched_pours)):
        for batch in batches(keys):
            pieces.update(
                {piece.number: piece for piece in tx.db.exec(select(Piece).where(column.in_(batch)))}
            )
    return [pieces[number] for number in sorted(pieces)]


def _next_stage(piece: Piece, stages: list[Stage]) -> Stage | None:
    if piece.scrapped_at is not None:
        return None if piece.demoulded_at else "demould"
    if piece.dispatched_at is not None:
        return None if piece.last_stage == "site" else "site"
    done = STAGES[: STAGES.index(piece.last_stage) + 1] if piece.last_stage in STAGES else ()
    return next((stage for stage in stages if stage not in done), None)


def _update_cast_piece(tx: Tx, piece: Piece, curing: KnownCuring) -> None:
    design = design_of(tx, piece)
    stages = stages_of(design)
    next_stage = _next_stage(piece, stages)
    needs = design.stages.get(next_stage) if design and next_stage else None
    piece.next_stage, piece.required_cube_mpa = next_stage, needs.required_cube_mpa if needs else None
    evidence = piece_evidence(tx, piece, stages, curing)
    reasons = {stage: piece_reasons(stage, evidence[stage]) for stage in stages}
    codes: dict[Stage, set[str]] = {stage: {reason.code for reason in reasons[stage]} for stage in stages}

    were_ready = piece.ready_stages.split()
    for stage in stages:
        if not codes[stage] and stage not in were_ready:
            tx.emit("element.ready", piece.id, piece=piece.id, stage=stage, **piece_data(piece))
        elif codes[stage] - {"stage_order"} and stage in were_ready:
            tx.emit(
                "element.not_ready",
                piece.id,
                piece=piece.id,
                stage=stage,
                reasons=reasons[stage],
                **piece_data(piece),
            )
    piece.ready_stages = " ".join(stage for stage in stages if not codes[stage])

    awaited = [
        needs.required_cube_mpa
        for stage in stages
        if (needs := evidence[stage].stage_design)
        and codes[stage] & _WAITING
        and not codes[stage] & {"stage_order", "scrapped"}
    ]
    piece.awaited_cube_mpa = min(awaited, default=None)
    piece.readiness = _readiness(piece, codes.get(next_stage) if next_stage else None)


def _readiness(piece: Piece, codes: set[str] | None) -> Readiness:
    """`codes` are the reasons against its next lift, if one is left."""
    if piece.scrapped_at is not None:
        return "scrapped"
    if codes is None:
        return "done"
    if piece.dispatched_at is not None:
        return "dispatched"
    if "on_hold" in codes:
        return "held"
    if codes - _WAITING:
        return "blocked"
    return "curing" if codes else "ready"
