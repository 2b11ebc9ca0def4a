"""A logger's file as back-fill: which of its channels go to which of a pour's sensors."""

from datetime import datetime
from typing import NamedTuple

from pydantic import Field

from domain.curing.reading import Reading
from domain.errors import BadInput, TooLarge
from domain.model import Id
from services.formats.faults import quoted
from services.formats.logs.options import LogOptions
from services.formats.logs.reader import read_log
from services.plant.core.plant import Plant
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.curing.readings import BackFill, back_fill
from services.plant.curing.tallies import probes_of
from services.store.tables.curing import Pour

MAX_READINGS = 200_000
"""They are stored in one transaction, for which lifts must wait."""


class BackFillOptions(LogOptions):
    sensor: tuple[Id, ...] = Field(
        (),
        max_length=500,
        description="The pour's sensor for each `channel`; by default the one of its name.",
    )


class PourLog(NamedTuple):
    pour_id: str
    readings: dict[str, list[Reading]]
    left_out: dict[str, str]
    notes: list[str]


class FileBackFill(BackFill):
    sensors: list[str]
    left_out: dict[str, str] = Field(examples=[{"RH (%)": "humidity"}])
    notes: list[str]


def read_pour_log(plant: Plant, pour_id: str, data: bytes, options: BackFillOptions) -> PourLog:
    """Call it outside the transaction. Times with no zone are the plant's."""
    with plant.reading() as tx:
        period = _period(tx, pour_id)
        sensors, zone = [probe.sensor_id for probe in probes_of(tx, pour_id)], PLANT.read(tx).zone
    log = read_log(data, options, plant_zone=zone, period=period, sensors=sensors)
    left_out = dict(log.left_out)
    if options.sensor:
        if len(set(options.sensor)) != len(options.sensor) or len(options.sensor) != len(log.readings):
            channels = ", ".join(map(quoted, log.readings))
            raise BadInput(f"must name a different sensor for each channel: {channels}", field="sensor")
        readings = dict(zip(options.sensor, log.readings.values(), strict=True))
    else:
        readings = {name: found for name, found in log.readings.items() if options.channel or name in sensors}
        left_out |= {name: "no sensor of this pour" for name in log.readings if name not in readings}
    if not readings:
        raise BadInput(
            f"no channel ({', '.join(map(quoted, log.readings))}) is named as a sensor of the pour "
            f"({', '.join(map(quoted, sensors))}); pair them with the options 'channel' and 'sensor'"
        )
    if (count := sum(map(len, readings.values()))) > MAX_READINGS:
        raise TooLarge(f"the log has {count:,} readings, and one back-fill may have {MAX_READINGS:,}")
    return PourLog(pour_id, readings, left_out, log.notes)


def _period(tx: Tx, pour_id: str) -> tuple[datetime, datetime]:
    pour = tx.require(Pour, pour_id, "pour")
    return pour.cast_at, tx.now


def back_fill_log(tx: Tx, log: PourLog) -> FileBackFill:
    done = back_fill(tx, log.pour_id, log.readings)
    return FileBackFill(**dict(done), sensors=list(log.readings), left_out=log.left_out, notes=log.notes)
