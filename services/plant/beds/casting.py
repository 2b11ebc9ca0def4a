"""Casting what is prepared on a bed. Nothing is typed: the time is now, and the rest follows from the bed."""

from collections.abc import Iterable
from itertools import count
from typing import Annotated, NamedTuple

from pydantic import Field
from sqlmodel import col, select

from domain.errors import Conflict
from domain.model import Id, Model
from services.plant.beds.planning import PlannedPour, latest_pours_on, register_planned_pour
from services.plant.beds.preparing import MOST_ON_A_BED, prepared_on
from services.plant.beds.register import bed_to_cast_on, in_moulds_on
from services.plant.core.settings import today
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import calibration_by_id
from services.plant.orders.casting import confirm_anchors
from services.store.tables.beds import Bed
from services.store.tables.curing import Pour
from services.store.tables.orders import DesignRow, Piece


class Casting(Model):
    """What the person saw as they pressed the button."""

    elements: Annotated[list[Id], Field(max_length=MOST_ON_A_BED)] = []
    mix: Id | None


class MixOffer(NamedTuple):
    mix: str | None
    why_not: str = ""
    """Why no mix follows from the bed, so that one must be chosen."""


def cast_bed(tx: Tx, bed_id: str, casting: Casting) -> Pour:
    bed = bed_to_cast_on(tx, bed_id)
    if not (prepared := prepared_on(tx, bed.id)):
        # A second tap, or a retry after a lost answer.
        if cast := next((one for one in still_in_moulds(tx, bed.id) if one.id in casting.elements), None):
            raise Conflict(f"these pieces are already cast, as pour {cast.pour_id}. Scan the next bed")
        raise Conflict(f"no piece is prepared on {bed.id}: scan the pieces first")
    if {one.piece.id for one in prepared} != set(casting.elements):
        raise Conflict("the pieces on this bed have changed: check the list, and press the button again")
    if cancelled := [one.piece.id for one in prepared if one.piece.cancelled or one.piece.scrapped_at]:
        raise Conflict(f"{', '.join(cancelled)} must not be cast: remove it, and tell the engineer")
    confirmed = [one.piece.id for one in prepared if one.confirmed]
    new = PlannedPour(
        id=_free_name(tx, bed),
        bed=bed.id,
        mix=casting.mix,
        cast_at=tx.now,
        elements=[one.piece.id for one in prepared],
        anchors_as_designed=len(confirmed) == len(prepared),
    )
    pour = register_planned_pour(tx, new, typed=True)
    for piece_id in confirmed:
        confirm_anchors(tx, piece_id)
    return pour


def offer_mix(tx: Tx, bed: Bed, pieces: Iterable[Piece]) -> MixOffer:
    """A sound mix chosen for another cannot be seen in the data, so at any change people must choose."""
    classes = set(classes_of(tx, pieces).values())
    last = next((tx.require(Pour, pour_id, "pour") for pour_id in latest_pours_on(tx, bed.id, 1)), None)
    if None in classes:
        return MixOffer(None, "A piece has no design yet, so its concrete class is not known.")
    if last is None:
        if len(classes) > 1:
            return MixOffer(None, f"These pieces are of different classes: {_listed(classes)}.")
        return MixOffer(bed.mix, "" if bed.mix else "This bed has no usual mix.")
    before = set(classes_of(tx, tx.db.exec(select(Piece).where(Piece.pour_id == last.id))).values())
    if classes and classes != before:
        return MixOffer(None, f"These pieces are {_listed(classes)}. The bed's last were {_listed(before)}.")
    if last.calibration_id is None:
        return MixOffer(None, "The bed's last pour had no calibrated mix.")
    last_mix = calibration_by_id(tx, last.calibration_id).mix_id
    if bed.mix not in (None, last_mix):
        return MixOffer(None, f"The bed's usual mix is {bed.mix}, but its last pour was {last_mix}.")
    return MixOffer(last_mix)


def classes_of(tx: Tx, pieces: Iterable[Piece]) -> dict[str, str | None]:
    """Each piece's concrete class; None until its first design."""
    designs = {piece.id: piece.design_id or piece.built_design_id for piece in pieces}
    query = select(DesignRow.id, col(DesignRow.line)["concrete"].as_string())
    classes = dict(tx.db.exec(query.where(col(DesignRow.id).in_(set(designs.values())))).all())
    return {piece_id: classes.get(design_id or "") for piece_id, design_id in designs.items()}


def still_in_moulds(tx: Tx, bed_id: str) -> list[Piece]:
    return list(tx.db.exec(in_moulds_on(bed_id).order_by(col(Piece.number)).limit(MOST_ON_A_BED)))


def _listed(classes: set[str | None]) -> str:
    return " and ".join(sorted(filter(None, classes))) or "of no known class"


def _free_name(tx: Tx, bed: Bed) -> str:
    names = (f"{today(tx)} {bed.id[:80]}" + f" ({nth})" * (nth > 1) for nth in count(1))
    return next(name for name in names if tx.db.get(Pour, name) is None)
