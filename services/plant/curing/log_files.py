"""A logger's file as back-fill: which of its channels go to which of a pour's sensors."""

from datetime import datetime, tzinfo
from typing import NamedTuple

from pydantic import Field

from domain.errors import BadInput, TooLarge
from domain.model import Id
from services.formats.faults import quoted
from services.formats.logs.options import LogOptions
from services.formats.logs.reader import Offered, offer_channels, read_log
from services.plant.core.plant import Plant
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.curing.back_fill import BackFill, BackFillPlan, plan_back_fill, write_back_fill
from services.plant.curing.tallies import probes_of
from services.store.tables.curing import Pour

MAX_READINGS = 200_000


class BackFillOptions(LogOptions):
    sensor: tuple[Id, ...] = Field(
        (),
        max_length=500,
        description="The pour's sensor for each `channel`; by default the one of its name.",
    )


class PourLog(NamedTuple):
    plan: BackFillPlan
    sensors: list[str]
    left_out: dict[str, str]
    notes: list[str]


class LogPreview(NamedTuple):
    channels: list[Offered]
    pairs: dict[str, str]
    """The sensor that is proposed for a channel."""
    notes: list[str]
    cast_at: datetime


class FileBackFill(BackFill):
    sensors: list[str]
    left_out: dict[str, str] = Field(examples=[{"RH (%)": "humidity"}])
    notes: list[str]


def sensors_of(tx: Tx, pour_id: str) -> list[str]:
    tx.require(Pour, pour_id, "pour")
    return list(dict.fromkeys(probe.sensor_id for probe in probes_of(tx, pour_id)))


def preview_pour_log(plant: Plant, pour_id: str, data: bytes, options: LogOptions) -> LogPreview:
    """A channel is paired by its name, or where there is one probe in the file and one in the pour."""
    sensors, zone, period = _about(plant, pour_id)
    channels, notes = offer_channels(data, options, plant_zone=zone, period=period, sensors=sensors)
    if not any(channel.readings for channel in channels):
        seen = "; ".join(f"{quoted(channel.name)} is {channel.remark}" for channel in channels[:20])
        raise BadInput(f"the file holds no temperatures{f': {seen}' if seen else ''}")
    taken = [channel.name for channel in channels if channel.taken and channel.readings]
    pairs = {name: name for name in taken if name in sensors}
    if len(taken) == len(sensors) == 1:
        pairs = {taken[0]: sensors[0]}
    return LogPreview(channels, pairs, notes, period[0])


def read_pour_log(plant: Plant, pour_id: str, data: bytes, options: BackFillOptions) -> PourLog:
    """Stores nothing. Times with no zone are the plant's."""
    sensors, zone, period = _about(plant, pour_id)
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
    with plant.reading() as tx:
        return PourLog(plan_back_fill(tx, pour_id, readings), list(readings), left_out, log.notes)


def store_pour_log(plant: Plant, log: PourLog, by: str) -> FileBackFill:
    """Call it outside any transaction."""
    done = write_back_fill(plant, log.plan, by)
    return FileBackFill(**dict(done), sensors=log.sensors, left_out=log.left_out, notes=log.notes)


def _about(plant: Plant, pour_id: str) -> tuple[list[str], tzinfo, tuple[datetime, datetime]]:
    with plant.reading() as tx:
        period = tx.require(Pour, pour_id, "pour").cast_at, tx.now
        return sensors_of(tx, pour_id), PLANT.read(tx).zone, period
