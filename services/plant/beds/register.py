"""Setting up beds, and finding them."""

import re
from collections.abc import Sequence
from typing import Annotated

from pydantic import AfterValidator, Field
from sqlalchemy import delete, func
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.errors import BadInput, Conflict, Fault, NotFound
from domain.model import Flag, Id, Label, Model
from services.plant.core.labels import claim_label, find_label
from services.plant.core.tx import Tx
from services.plant.curing.placing import MOST_SENSORS
from services.plant.mixes.calibrations import versions_of
from services.store.tables.beds import Bed, PourPlan, PreparedPiece
from services.store.tables.orders import Piece

MOST_BEDS = 500


def _time_of_day(text: str) -> str:
    if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])(:00)?", text)):
        raise ValueError("must be a time of day, such as 05:00")
    return f"{int(found[1]):02d}:{found[2]}"


class BedSetup(Model):
    sensors: Annotated[list[Id], Field(max_length=MOST_SENSORS, examples=[["TC-11", "TC-12"]])] = Field(
        default=[], description="The probes that go into each pour on this bed."
    )
    mix: Id | None = Field(default=None, description="The usual mix.", examples=["C30-rapid"])
    tilts: Flag | None = Field(default=None, description="Whether it is a tilting table.", examples=[False])
    strip_at: Annotated[Label, AfterValidator(_time_of_day)] | None = Field(
        default=None, description="The usual time of day to strip, at the plant.", examples=["05:00"]
    )
    in_use: Flag = Field(default=True, description="A bed that is out of use takes no pour.")


class NewBed(BedSetup):
    id: Id = Field(examples=["Bed 4"])


def register_bed(tx: Tx, new: NewBed) -> Bed:
    if tx.db.exec(select(func.count()).select_from(Bed)).one() >= MOST_BEDS:
        raise Conflict(f"a plant may have {MOST_BEDS} beds at most")
    claim_label(tx, new.id, "bed")
    _check(tx, new.id, new)
    tx.db.add(bed := Bed(**new.model_dump()))
    tx.db.flush()
    tx.emit("bed.registered", bed.id, bed=bed.id, **new.model_dump(exclude={"id"}))
    return bed


def change_bed(tx: Tx, bed_id: str, setup: BedSetup) -> Bed:
    """For the pours to come. Those already cast keep their probes, mix and plan."""
    bed = require_bed(tx, bed_id)
    _check(tx, bed.id, setup)
    if setup.tilts != bed.tilts:
        tx.touch(pieces=[piece.id for piece in tx.db.exec(in_moulds_on(bed.id))])
    bed.sqlmodel_update(setup.model_dump())
    if not bed.in_use:
        tx.db.exec(delete(PreparedPiece).where(col(PreparedPiece.bed_id) == bed.id))
    tx.emit("bed.changed", bed.id, bed=bed.id, **setup.model_dump())
    return bed


def find_bed(tx: Tx, code: str) -> Bed | None:
    found = find_label(tx, code)
    return tx.db.get(Bed, found.id) if found and found.kind == "bed" else None


def require_bed(tx: Tx, code: str) -> Bed:
    if (bed := find_bed(tx, code)) is None:
        raise NotFound(f"there is no bed '{code}'")
    return bed


def bed_to_cast_on(tx: Tx, code: str) -> Bed:
    if (bed := find_bed(tx, code)) is None:
        raise BadInput(f"there is no bed '{code}'", field="bed")
    if not bed.in_use:
        raise Conflict(f"'{bed.id}' is out of use: an engineer can put it back in use", field="bed")
    return bed


def in_moulds_on(bed_id: str) -> SelectOfScalar[Piece]:
    """What the record has on the bed, scrapped pieces too."""
    query = select(Piece).join(PourPlan, col(PourPlan.pour_id) == Piece.pour_id)
    return query.where(PourPlan.bed_id == bed_id, col(Piece.demoulded_at).is_(None))


def all_beds(tx: Tx) -> Sequence[Bed]:
    """In the order of the hall: Bed 2 comes before Bed 10."""
    return sorted(tx.db.exec(select(Bed)), key=lambda bed: _numbers_in_order(bed.id))


def _numbers_in_order(name: str) -> str:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name.casefold())


def _check(tx: Tx, bed_id: str, setup: BedSetup) -> None:
    faults = [
        Fault("sensors", f"'{sensor}' is listed twice")
        for index, sensor in enumerate(setup.sensors)
        if sensor in setup.sensors[:index]
    ]
    if setup.mix is not None and not versions_of(tx, setup.mix):
        faults.append(Fault("mix", f"there is no mix '{setup.mix}'"))
    if faults:
        raise BadInput(faults=faults)
    others = (bed for bed in all_beds(tx) if bed.id != bed_id and bed.in_use and setup.in_use)
    if shared := [(sensor, bed.id) for bed in others for sensor in bed.sensors if sensor in setup.sensors]:
        raise Conflict(
            faults=[
                Fault("sensors", f"'{sensor}' belongs to bed '{other}': take it off that bed first")
                for sensor, other in shared
            ]
        )
