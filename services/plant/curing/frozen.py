"""Finding the stretches in which a probe repeated one value, as its readings are counted."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, select
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.curing.reading import Sample, from_ms
from domain.curing.spikes import FAULT_VALUES
from domain.doubts.readings import FROZEN_MS, Run, doubt_frozen, runs_of
from services.plant.attention.doubts import Readings, doubts_changed, raise_doubt
from services.plant.core.bulk import rows_among, update_rows
from services.plant.core.times import local
from services.plant.core.tx import Tx
from services.plant.curing.counting import Count
from services.plant.curing.entries import in_mould, pieces_in
from services.plant.curing.tallies import checkpoint_before, samples_between
from services.plant.sensors.known import NO_END, PROBES, READINGS, SENSORS
from services.store.tables.doubts import DoubtRow, Withheld

_MS, _FIRST = READINGS.c.ms, READINGS.alias()
_FIRST_VALUE = (
    select(_FIRST.c.celsius).where(_FIRST.c.sensor == SENSORS.c.number).order_by(_FIRST.c.ms).limit(1)
)
_EVER_MOVED = select(SENSORS.c.number).where(
    select(_MS)
    .where(
        READINGS.c.sensor == SENSORS.c.number,
        READINGS.c.celsius != _FIRST_VALUE.correlate(SENSORS).scalar_subquery(),
    )
    .exists()
)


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
        other_value = READINGS.c.celsius.not_in([run.celsius, *FAULT_VALUES])
        has_moved = _nearest(tx, count, run.first_ms > _MS, other_value, last=True)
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
    """The samples of that time, and the whole run of one value on each side of it."""
    own = (count.start_ms <= _MS, count.end_ms > _MS)
    if before := _nearest(tx, count, *own, first_ms > _MS, last=True):
        other = _nearest(tx, count, *own, before[0] > _MS, READINGS.c.celsius != before[1], last=True)
        first_ms = other[0] if other else count.start_ms
    if last_ms < (count.counted_ms or 0) and (after := _nearest(tx, count, *own, last_ms < _MS, last=False)):
        other = _nearest(tx, count, *own, after[0] < _MS, READINGS.c.celsius != after[1], last=False)
        last_ms = other[0] if other else count.end_ms
    return samples_between(tx, count.sensor, max(first_ms, count.start_ms), min(last_ms + 1, count.end_ms))


def _nearest(tx: Tx, count: Count, *wanted: ColumnElement[bool], last: bool) -> Sample | None:
    query = select(_MS, READINGS.c.celsius).where(READINGS.c.sensor == count.sensor, *wanted)
    row = tx.db.connection().execute(query.order_by(_MS.desc() if last else _MS).limit(1)).first()
    return (row[0], row[1]) if row else None
