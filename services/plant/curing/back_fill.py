"""A logger's readings for a pour: judged without the write lock, stored in short steps, and voidable."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import ColumnElement, select
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.curing.reading import Reading, Sample, SetAside, screen, to_ms
from domain.doubts.doubt import Doubt
from domain.doubts.readings import NEAR_MS, doubt_copied_file, doubt_log_file, doubt_unfinished_file
from domain.doubts.withholding import Stretch
from domain.errors import BadInput, Conflict, Fault
from services.plant.attention.doubts import DoubtView, Readings, doubts_on, open_doubts, raise_doubt, settle
from services.plant.core.bulk import insert_new
from services.plant.core.plant import SYSTEM, Plant
from services.plant.core.steps import in_steps, step
from services.plant.core.times import refuse_future
from services.plant.core.tx import Tx
from services.plant.curing.earnings import totals_around
from services.plant.curing.entries import require_pour
from services.plant.curing.handover import probes_since
from services.plant.curing.readings import Stored, store_new
from services.plant.curing.tallies import probes_of, samples_between
from services.plant.mixes.calibrations import mix_and_rules
from services.plant.sensors.known import known_sensors
from services.precedence import giving_way
from services.store.columns import Table
from services.store.tables.doubts import DoubtRow, LogFile
from services.store.tables.lifts import Lift

MOST_IN_ONE_STEP = 500
_COMPARED = 2000
UNFINISHED = "unfinished_file"

LOG_READINGS = Table.metadata.tables["log_readings"]
STANDING_FILE = LOG_READINGS.c.log_id.in_(select_rows(LogFile.id).where(col(LogFile.voided_at).is_(None)))
_DOUBTED_FILES = select_rows(DoubtRow.log_id).where(
    col(DoubtRow.log_id).is_not(None), col(DoubtRow.outcome).is_(None), DoubtRow.kind != UNFINISHED
)
_OPEN_LIFTS = select_rows(Lift.id).where(Lift.status == "approved")


class BackFill(Stored):
    repeated: int
    outside_pour: int
    """From before the casting, or after the sensor was taken off. These are not stored."""
    log: int | None = Field(default=None, description="The file's number in its pour, by which it is voided.")
    doubts: list[DoubtView] = []


class PlannedChannel(NamedTuple):
    sensor_id: str
    sensor: int
    first_ms: int
    last_ms: int
    doubt: Doubt | None
    over_doubted: bool
    """A doubted file has given readings of its time, so not all that was earned then is sound."""


class BackFillPlan(NamedTuple):
    pour_id: str
    readings: list[Reading]
    """Those within the pour, by sensor and then by time."""
    outside_pour: int
    channels: list[PlannedChannel]

    @property
    def doubts(self) -> list[Doubt]:
        return [channel.doubt for channel in self.channels if channel.doubt]


def plan_back_fill(tx: Tx, pour_id: str, logs: Mapping[str, Sequence[Reading]]) -> BackFillPlan:
    """Only reads. The readings can change no other pour but through yard air."""
    require_pour(tx, pour_id)
    probes = {probe.sensor_id: probe for probe in probes_of(tx, pour_id)}
    if unknown := [sensor for sensor in logs if sensor not in probes]:
        whose = f"pour '{pour_id}', whose sensors are: {', '.join(probes) or 'none'}"
        raise BadInput(faults=[Fault("sensor", f"'{sensor}' is not in {whose}") for sensor in unknown])
    if times := [reading.time for log in logs.values() for reading in log]:
        # One reading from the future means that all of them are in the wrong zone.
        refuse_future(tx, max(times), "the log's last time")
    readings, channels = [], []
    for sensor_id, log in logs.items():
        probe = probes[sensor_id]
        within = [
            r._replace(sensor=sensor_id)
            for r in giving_way(log)
            if probe.start_ms <= to_ms(r.time) < probe.end_ms
        ]
        readings += sorted(within, key=lambda reading: reading.time)
        if file := sorted(_samples(within)):
            first_ms, last_ms = file[0][0], file[-1][0]
            near = max(first_ms - NEAR_MS, probe.start_ms), min(last_ms + NEAR_MS + 1, probe.end_ms)
            stored = set(samples_between(tx, probe.sensor, *near))
            # A doubted file bears out no copy of itself, which would count once the first is void.
            doubted = _in_doubt(tx, probe.sensor, *near)
            stored -= doubted.intersection(file)
            doubt = None  # A file that is sent again adds nothing.
            if not stored.issuperset(file):
                doubt = doubt_log_file(pour_id, sensor_id, sorted(stored), file) or _copied(
                    tx, pour_id, sensor_id, file
                )
            channels.append(PlannedChannel(sensor_id, probe.sensor, first_ms, last_ms, doubt, bool(doubted)))
    if not readings:
        raise BadInput(f"the log has no reading from the time that its sensors were in pour '{pour_id}'")
    return BackFillPlan(pour_id, readings, len(times) - len(readings), channels)


def write_back_fill(plant: Plant, plan: BackFillPlan, by: str = SYSTEM) -> BackFill:
    """Call it outside a transaction. A file that takes several steps earns nothing before the last."""
    if len(plan.readings) <= MOST_IN_ONE_STEP:
        return plant.write(lambda tx: _write_whole(tx, plan), by)
    sums: Counter[str] = Counter()
    log_id = step(plant, lambda tx: _begin(tx, plan), by)

    def store_some(tx: Tx, readings: Sequence[Reading]) -> None:
        _store(tx, log_id, readings, sums)
        # Its pieces are looked at after the last step. Only an open approval cannot wait for that.
        if not tx.db.exec(_OPEN_LIFTS.where(Lift.pour_id == plan.pour_id)).first():
            tx.touched_pours.discard(plan.pour_id)

    in_steps(plant, plan.readings, store_some, by)
    return step(plant, lambda tx: _finish(tx, plan, log_id, sums), by)


def _write_whole(tx: Tx, plan: BackFillPlan) -> BackFill:
    sums: Counter[str] = Counter()
    log_id = _begin(tx, plan)
    _store(tx, log_id, plan.readings, sums)
    return _finish(tx, plan, log_id, sums)


def from_files(sensor: int, first_ms: int, last_ms: int) -> tuple[ColumnElement[bool], ...]:
    """The rows of files that have not been voided."""
    return LOG_READINGS.c.sensor == sensor, LOG_READINGS.c.ms.between(first_ms, last_ms), STANDING_FILE


def _in_doubt(tx: Tx, sensor: int, first_ms: int, last_ms: int) -> set[Sample]:
    """The samples that doubted files gave."""
    rows = select(LOG_READINGS.c.ms, LOG_READINGS.c.celsius).where(
        *from_files(sensor, first_ms, last_ms), LOG_READINGS.c.log_id.in_(_DOUBTED_FILES)
    )
    return {(ms, celsius) for ms, celsius in tx.db.connection().execute(rows)}


def _copied(tx: Tx, pour_id: str, sensor_id: str, file: Sequence[Sample]) -> Doubt | None:
    first_ms, last_ms = file[0][0], file[-1][0]
    meanwhile = select_rows(LogFile.sensors).where(
        LogFile.pour_id != pour_id, LogFile.first_ms <= last_ms, LogFile.last_ms >= first_ms
    )
    others = {other for sensors in tx.db.exec(meanwhile) for other in sensors} - {sensor_id}
    for other, known in sorted(known_sensors(tx, others).items()):
        rows = select(LOG_READINGS.c.ms, LOG_READINGS.c.celsius).where(
            *from_files(known.number, first_ms, last_ms)
        )
        theirs = [
            (ms, celsius)
            for ms, celsius in tx.db.connection().execute(
                rows.distinct().order_by(LOG_READINGS.c.ms).limit(_COMPARED)
            )
        ]
        if doubt := doubt_copied_file(pour_id, sensor_id, file, other, theirs):
            return doubt
    return None


def _samples(readings: Sequence[Reading]) -> set[Sample]:
    return {
        one for reading in giving_way(readings) if not isinstance(one := screen(reading, now=None), SetAside)
    }


def _begin(tx: Tx, plan: BackFillPlan) -> int:
    """The doubts come first, so that no step lets a doubted reading count."""
    require_pour(tx, plan.pour_id)
    times = [ms for channel in plan.channels for ms in (channel.first_ms, channel.last_ms)]
    log = LogFile(
        id=tx.next_number(col(LogFile.id)),
        pour_id=plan.pour_id,
        number=len(tx.db.exec(select_rows(LogFile.id).where(LogFile.pour_id == plan.pour_id)).all()) + 1,
        sensors=[channel.sensor_id for channel in plan.channels],
        first_ms=min(times, default=to_ms(plan.readings[0].time)),
        last_ms=max(times, default=to_ms(plan.readings[-1].time)),
        entered_at=tx.now,
        entered_by=tx.by,
    )
    tx.db.add(log)
    every = [one for channel in plan.channels for one in _withheld(tx, channel)]
    if plan.doubts:
        # If one channel is another pour's, so are the rest.
        sensor_id = next(channel.sensor_id for channel in plan.channels if channel.doubt)
        raise_doubt(
            tx, plan.doubts[0], pour_id=plan.pour_id, sensor_id=sensor_id, log_id=log.id, withholds=every
        )
    if len(plan.readings) > MOST_IN_ONE_STEP:
        doubt = doubt_unfinished_file(plan.pour_id)
        raise_doubt(tx, doubt, pour_id=plan.pour_id, log_id=log.id, withholds=every)
    return log.id


def _withheld(tx: Tx, channel: PlannedChannel) -> Iterator[Readings]:
    span = Stretch(channel.first_ms - 1, channel.last_ms + 1)
    for probe in probes_since(tx, channel.sensor, channel.first_ms):
        if probe.start_ms <= channel.last_ms:
            first, last = totals_around(tx, probe, span, mix_and_rules(tx, probe.calibration_id)[1])
            kept = None if channel.over_doubted else last.minus(first)
            yield Readings(probe.pour_id, channel.sensor_id, span.from_ms, span.until_ms, kept)


def _store(tx: Tx, log_id: int, readings: Sequence[Reading], sums: Counter[str]) -> None:
    log = tx.require(LogFile, log_id, "logger file")
    if log.voided_at is not None:
        raise Conflict(f"the file was voided by {log.voided_by} while it was being stored")
    new, set_aside = store_new(tx, readings)
    given = {tuple(row) for row in new}
    if len(new) + set_aside < len(readings):
        # What an earlier file gave as well must stay if that one is voided.
        for sensor_id, sensor in known_sensors(tx, {reading.sensor for reading in readings}).items():
            if own := _samples([reading for reading in readings if reading.sensor == sensor_id]):
                earlier = from_files(sensor.number, min(own)[0], max(own)[0])
                rows = tx.db.connection().execute(
                    select(LOG_READINGS.c.ms, LOG_READINGS.c.celsius).where(*earlier)
                )
                given |= {(sensor.number, ms, celsius) for ms, celsius in rows if (ms, celsius) in own}
    insert_new(tx, LOG_READINGS, [(*row, log_id) for row in given])
    sums.update(stored=len(new), set_aside=set_aside)


def _finish(tx: Tx, plan: BackFillPlan, log_id: int, sums: Counter[str]) -> BackFill:
    log = tx.require(LogFile, log_id, "logger file")
    for doubt in doubts_on(tx, pour_id=plan.pour_id, kind=UNFINISHED):
        begun = tx.require(LogFile, doubt.log_id, "logger file")
        if (begun.sensors, begun.first_ms, begun.last_ms) == (log.sensors, log.first_ms, log.last_ms):
            settle(tx, doubt, "corrected", "The whole file is stored.")
    tx.touch(pours=[plan.pour_id])
    done = BackFill(
        stored=sums["stored"],
        set_aside=sums["set_aside"],
        repeated=len(plan.readings) - sums.total(),
        outside_pour=plan.outside_pour,
        log=log.number,
        doubts=open_doubts(tx, log_id=log_id),
    )
    sensors = list(dict.fromkeys(reading.sensor for reading in plan.readings))
    tx.emit(
        "pour.back_filled",
        log.pour_id,
        pour=log.pour_id,
        sensors=sensors,
        **done.model_dump(exclude={"doubts"}),
    )
    return done
