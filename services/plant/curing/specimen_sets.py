"""A set of specimens: the pours that it serves, and its own sensor."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated

from pydantic import Field
from sqlmodel import col, select

from domain.curing.evidence import SensorEvidence, SpecimenTest
from domain.curing.reading import to_ms
from domain.curing.specimen_maturity import specimen_maturity
from domain.errors import BadInput
from domain.model import Id
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.curing.tallies import samples_between
from services.plant.mixes.calibrations import calibration_by_id, mix_and_rules
from services.plant.sensors.known import sensor_number
from services.store.tables.curing import Pour, PourTest
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe

MOST_POURS_SHARING = 50


class NewTest(SpecimenTest):
    sensor: Id | None = Field(
        default=None,
        description="A sensor in the specimens themselves. With one, the test counts for the mix's margin.",
    )
    also_for: Annotated[tuple[Id, ...], Field(max_length=MOST_POURS_SHARING)] = Field(
        default=(), description="Pours of the same mix and day that cure alike, and were cast no later."
    )


def mix_name_of(tx: Tx, pour: Pour) -> str | None:
    return calibration_by_id(tx, pour.calibration_id).mix_id if pour.calibration_id else pour.mix_name


def cannot_share(tx: Tx, source: Pour, other: Pour) -> str | None:
    """Why specimens that were made with one pour do not stand for another."""
    mix = mix_name_of(tx, source)
    if source.voided_at is not None:
        return f"pour {source.id} is void"
    if mix is None:
        return f"pour {source.id} names no mix, so its specimens serve no other pour"
    if mix_name_of(tx, other) != mix:
        return f"pour {other.id} is not of the mix {mix}"
    zone = PLANT.read(tx).zone
    if other.cast_at.astimezone(zone).date() != source.cast_at.astimezone(zone).date():
        return f"pour {other.id} was not cast on the same day as pour {source.id}"
    if other.cast_at > source.cast_at:
        return f"pour {other.id} is younger than the specimens, which were made with pour {source.id}"
    return None


def sharing_pours(tx: Tx, source: Pour, pour_ids: Sequence[str]) -> list[Pour]:
    pours = [source]
    for index, pour_id in enumerate(pour_ids):
        field, pour = f"also_for[{index}]", tx.db.get(Pour, pour_id)
        if pour is None or pour.voided_at is not None:
            raise BadInput(f"there is no pour '{pour_id}'", field=field)
        if any(pour is listed for listed in pours):
            raise BadInput(f"'{pour_id}' is listed twice", field=field)
        if why := cannot_share(tx, source, pour):
            raise BadInput(why, field=field)
        pours.append(pour)
    return pours


def set_of(tx: Tx, row: PourTest) -> list[PourTest]:
    """The test in each pour that it serves, first in the one that its specimens were made with."""
    first = tx.require(PourTest, row.shared_from or row.id, "test")
    shared = select(PourTest).where(PourTest.shared_from == first.id).order_by(col(PourTest.id))
    return [first, *tx.db.exec(shared)]


def made_with(tx: Tx, row: PourTest) -> Pour:
    return tx.require(Pour, tx.require(PourTest, row.shared_from or row.id, "test").pour_id, "pour")


def check_specimens_sensor(tx: Tx, sensor_id: str, pours: Sequence[Pour], tested_at: datetime) -> None:
    """One that lay anywhere cooler would make the mix look stronger than it is, and hide a low result."""
    source = pours[0]
    if source.calibration_id is None:
        raise BadInput("the pour has no calibrated mix to read a sensor by", field="sensor")
    if (number := sensor_number(tx, sensor_id)) is None:
        raise BadInput(f"nothing has been heard from a sensor '{sensor_id}'", field="sensor")
    meanwhile = select(Probe).where(
        Probe.sensor == number, Probe.start_ms < to_ms(tested_at), Probe.end_ms > to_ms(source.cast_at)
    )
    probes = tx.db.exec(meanwhile).all()
    if sensor_id.lower().endswith("/air") or any(probe.in_yard_air for probe in probes):
        raise BadInput(f"'{sensor_id}' measures the air: name a sensor inside a specimen", field="sensor")
    for pour_id in sorted({probe.pour_id for probe in probes} - {source.id}):
        in_mould = select(Piece.id).where(Piece.pour_id == pour_id, col(Piece.demoulded_at).is_(None))
        if tx.db.exec(in_mould).first():
            raise BadInput(f"'{sensor_id}' is in the concrete of pour '{pour_id}'", field="sensor")


def own_maturity(tx: Tx, row: PourTest, pour: Pour) -> float | None:
    """The specimens' maturity by their own sensor, in the unit of this pour's calibration."""
    if row.sensor_id is None or pour.calibration_id is None:
        return None
    cast_ms = to_ms(made_with(tx, row).cast_at)
    tested_ms = to_ms(SpecimenTest.model_validate(row.body).tested_at)
    samples = samples_between(tx, sensor_number(tx, row.sensor_id) or 0, cast_ms, tested_ms + 1)
    return specimen_maturity(samples, cast_ms, tested_ms, mix_and_rules(tx, pour.calibration_id)[1])


def named(row: PourTest, number: int) -> str:
    results = ", ".join(f"{mpa:g}" for mpa in row.body["results_mpa"][:6])
    return f"Test {number} of pour {row.pour_id} ({results} MPa)"


def is_ahead(row: PourTest, sensors: Sequence[SensorEvidence]) -> bool:
    """Whether the specimens may be more mature than the pour's weakest sensor has shown."""
    counted = [sensor.maturity for sensor in sensors if not sensor.discounted]
    if not counted:
        return False
    return (
        row.shared_from is not None
        if row.maturity is None
        else round(min(counted), 3) < round(row.maturity, 3)
    )


def overtakes_a_test(tx: Tx, pour_id: str, before: float, now: float) -> bool:
    """Whether a pour whose maturity has grown so has just reached that of some specimens."""
    between = col(PourTest.maturity).between(before - 0.001, now + 0.001)
    return tx.db.exec(select(PourTest.id).where(PourTest.pour_id == pour_id, between)).first() is not None
