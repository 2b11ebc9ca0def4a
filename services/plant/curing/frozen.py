"""Finding the stretches in which a probe repeated one value, as its readings are counted."""

from collections.abc import Sequence

from sqlalchemy import bindparam, select
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.curing.reading import Sample, from_ms
from domain.curing.spikes import FAULT_VALUES
from domain.doubts.readings import FROZEN_MS, Run, doubt_frozen, runs_of
from services.plant.attention.doubts import Readings, doubts_changed, raise_doubt
from services.plant.core.bulk import Query, rows_among, update_rows
from services.plant.core.times import local
from services.plant.core.tx import Tx
from services.plant.curing.counting import Count
from services.plant.curing.entries import in_mould, pieces_in
from services.plant.curing.tallies import SAMPLES, checkpoint_before, samples_between
from services.plant.sensors.known import NO_END, PROBES, READINGS, SENSORS
from services.store.tables.doubts import DoubtRow, Withheld

_MS, _FIRST = READINGS.c.ms, READINGS.alias()
_FIRST_VALUE = (
    select(_FIRST.c.celsius).where(_FIRST.c.sensor == SENSORS.c.number).order_by(_FIRST.c.ms).limit(1)
)
_MOVED_MS = (
    select(_MS)
    .where(
        READINGS.c.sensor == SENSORS.c.number,
        READINGS.c.celsius != _FIRST_VALUE.correlate(SENSORS).scalar_subquery(),
    )
    # From the newest back, which nearly always differs.
    .order_by(_MS.desc())
    .limit(1)
)
_EVER_MOVED = select(SENSORS.c.number).where(_MOVED_MS.scalar_subquery().is_not(None))
_EARLIEST = SAMPLES.limit(1)
_LATEST = _EARLIEST.order_by(None).order_by(_MS.desc(), READINGS.c.celsius.desc())
_OTHER = READINGS.c.celsius.not_in(bindparam("values", expanding=True))
_EARLIEST_OTHER, _LATEST_OTHER = _EARLIEST.where(_OTHER), _LATEST.where(_OTHER)
_BEGINNING = SAMPLES.limit(100)
"""Enough to judge a run by. The middle of one that has lasted for weeks is not read."""


def look_for_freezes(tx: Tx, counts: Sequence[Count]) -> None:
    """A doubted stretch only grows: neither a take-off nor a late reading makes a part of it count again."""
    suspects = [(count, count.may_be_frozen) for count in counts if count.may_be_frozen]
    moving = {n for (n,) in rows_among(tx, _EVER_MOVED, SENSORS, "number", {c.sensor for c, _ in suspects})}
    moved = []
    for count, when in suspects:
        if count.sensor not in moving:
            moved.append(
                (count.probe, NO_END if count.tally.totals.earning_ms >= FROZEN_MS else count.start_ms)
            )
            continue
        if not (runs := runs_of(_around(tx, count, *when))):
            continue
        reaches_newest = runs[-1].last_ms == count.counted_ms
        if frozen := [run for run in runs if run.is_frozen]:
            _doubt(tx, count, frozen)
        if reaches_newest and not runs[-1].is_frozen and count.was_frozen:
            for withheld, _ in _doubted(tx, count):
                if withheld.until_ms == NO_END:
                    withheld.until_ms = runs[-1].last_ms
        if frozen or count.was_frozen:
            doubts_changed(tx)
        if reaches_newest:
            moved.append((count.probe, NO_END if runs[-1].is_frozen else runs[-1].first_ms))
    update_rows(tx, PROBES, ("id", "moved_ms"), moved)


def _doubt(tx: Tx, count: Count, frozen: Sequence[Run]) -> None:
    doubted = _doubted(tx, count)
    for run in frozen:
        until_ms = run.next_ms or NO_END
        known = [
            (one, row) for one, row in doubted if one.from_ms <= run.last_ms and run.first_ms < one.until_ms
        ]
        for withheld, row in known:
            if row.outcome is None:
                withheld.from_ms = min(withheld.from_ms, run.first_ms)
            withheld.until_ms = until_ms if withheld.until_ms == NO_END else max(withheld.until_ms, until_ms)
            tx.touch(pours=[count.pour_id])
        if known or not _could_release(tx, count, run):
            continue
        # A faulty probe's code, such as 85 °C, does not show that the sensor follows the concrete.
        has_moved = _one(tx, _LATEST_OTHER, count, 0, run.first_ms, values=[run.celsius, *FAULT_VALUES])
        since = local(tx, from_ms(run.first_ms))
        if doubt := doubt_frozen(count.pour_id, count.sensor_id, run, since, has_moved=has_moved is not None):
            stretch = Readings(count.pour_id, count.sensor_id, run.first_ms, until_ms)
            raise_doubt(tx, doubt, pour_id=count.pour_id, sensor_id=count.sensor_id, withholds=[stretch])


def _could_release(tx: Tx, count: Count, run: Run) -> bool:
    """Not once the curve has ended, nor if no lift is left that the stretch could bring forward."""
    if checkpoint_before(tx, count.probe, run.first_ms)[1].totals.maturity >= count.mix.points[-1].maturity:
        return bool(_doubted(tx, count, kind=None))
    pieces = pieces_in(tx, count.pour_id)
    if count.from_earlier_release and pieces and not in_mould(pieces):
        return False
    return not pieces or any(piece.next_stage for piece in pieces)


def _doubted(tx: Tx, count: Count, kind: str | None = "frozen") -> Sequence[tuple[Withheld, DoubtRow]]:
    query = (
        select_rows(Withheld, DoubtRow)
        .join(DoubtRow, col(Withheld.doubt_id) == DoubtRow.id)
        .where(Withheld.pour_id == count.pour_id, col(DoubtRow.outcome).is_distinct_from("corrected"))
    )
    if kind:
        query = query.where(DoubtRow.kind == kind, Withheld.sensor_id == count.sensor_id)
    return tx.db.exec(query).all()


def _around(tx: Tx, count: Count, first_ms: int, last_ms: int) -> list[Sample]:
    """The samples of that time, and the run of one value on each side of it, as far as it may be news."""
    start_ms, end_ms = count.start_ms, count.end_ms
    if last_ms < (count.counted_ms or 0) and (after := _one(tx, _EARLIEST, count, last_ms + 1, end_ms)):
        other = _one(tx, _EARLIEST_OTHER, count, after[0] + 1, end_ms, values=[after[1]])
        last_ms = other[0] if other else end_ms
    samples = samples_between(tx, count.sensor, max(first_ms, start_ms), min(last_ms + 1, end_ms))
    before = _one(tx, _LATEST, count, start_ms, min(first_ms, end_ms))
    # A late sample of another value only cuts short the run before it, which was judged when it came.
    if not before or (count.got_late_samples and before[1] != samples[0][1]):
        return samples
    other = _one(tx, _LATEST_OTHER, count, start_ms, before[0], values=[before[1]])
    beginning = _some(tx, _BEGINNING, count, other[0] if other else start_ms, before[0])
    return beginning + samples_between(tx, count.sensor, before[0], min(first_ms, end_ms)) + samples


def _some(tx: Tx, query: Query, count: Count, start_ms: int, end_ms: int, **more: object) -> list[Sample]:
    bound = {"sensor": count.sensor, "start": start_ms, "end": end_ms, **more}
    return [(ms, celsius) for ms, celsius in tx.db.connection().execute(query, bound)]


def _one(tx: Tx, query: Query, count: Count, start_ms: int, end_ms: int, **more: object) -> Sample | None:
    return next(iter(_some(tx, query, count, start_ms, end_ms, **more)), None)
