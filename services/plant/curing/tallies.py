"""Reading a probe's stored tally, its checkpoints and the samples between them."""

from collections.abc import Sequence
from typing import Any

from pydantic_core import from_json, to_json
from sqlalchemy import bindparam, select
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.curing.forecast import Waypoint
from domain.curing.reading import HOUR_MS, Sample
from domain.curing.spikes import SpikeFilter
from domain.curing.tally import TOTALS, Rules, Tally, Totals
from services.plant.core.tx import Tx
from services.plant.sensors.known import NO_END, READINGS
from services.store.columns import Table
from services.store.tables.sensors import Probe

CHECKPOINTS = Table.metadata.tables["checkpoints"]

SAMPLES = (
    select(READINGS.c.ms, READINGS.c.celsius)
    .where(READINGS.c.sensor == bindparam("sensor"))
    .where(READINGS.c.ms >= bindparam("start"), READINGS.c.ms < bindparam("end"))
    .order_by(READINGS.c.ms, READINGS.c.celsius)
)
OF_PROBE = select(
    CHECKPOINTS.c.hour_ms, CHECKPOINTS.c.filter, *(CHECKPOINTS.c[name] for name in TOTALS)
).where(CHECKPOINTS.c.probe == bindparam("probe"))
_HOUR = CHECKPOINTS.c.hour_ms
_AT_OR_BEFORE = OF_PROBE.where(bindparam("ms") >= _HOUR).order_by(_HOUR.desc()).limit(bindparam("count"))
_AFTER = OF_PROBE.where(bindparam("ms") < _HOUR).order_by(_HOUR).limit(bindparam("count"))
_OF_POUR = (
    select_rows(Probe)
    .where(Probe.pour_id == bindparam("pour"))
    .order_by(col(Probe.id))
    .execution_options(populate_existing=True)
)

Saved = tuple[int, Tally]
"""A checkpoint: an hour, and the tally of all before it."""


def filter_text(spikes: SpikeFilter) -> str:
    return to_json([spikes.before_last, spikes.last, spikes.doubted]).decode()


def _filter_from(before_last: Any, last: Any, doubted: Any) -> SpikeFilter:
    return SpikeFilter(before_last and tuple(before_last), last and tuple(last), tuple(map(tuple, doubted)))


def tally_text(tally: Tally) -> str:
    return to_json(
        [tally.totals.counts(), tally.filter.before_last, tally.filter.last, tally.filter.doubted]
    ).decode()


def tally_from(text: str) -> Tally:
    if not text:
        return Tally()
    counts, *spikes = from_json(text)
    return Tally(Totals(*counts), _filter_from(*spikes))


def saved_from(row: Sequence[Any]) -> Saved:
    return row[0], Tally(Totals(*row[2:]), _filter_from(*from_json(row[1])))


def waypoint_of(tally: Tally) -> list[Waypoint]:
    """Where the tally stands, if it has accepted anything."""
    return [Waypoint(*tally.filter.last, tally.totals.maturity)] if tally.filter.last else []


def probes_of(tx: Tx, pour_id: str) -> Sequence[Probe]:
    """Read afresh, because tallies are written in bulk, past the session."""
    return tx.db.exec(_OF_POUR, params={"pour": pour_id}).all()


def samples_between(tx: Tx, sensor: int, start_ms: int, end_ms: int) -> list[Sample]:
    rows = tx.db.connection().execute(SAMPLES, {"sensor": sensor, "start": start_ms, "end": end_ms})
    return [(ms, celsius) for ms, celsius in rows.all()]


def samples_of(tx: Tx, probe: Probe, start_ms: int = 0, end_ms: int = NO_END) -> list[Sample]:
    return samples_between(tx, probe.sensor, max(start_ms, probe.start_ms), min(end_ms, probe.end_ms))


def checkpoints_until(tx: Tx, probe_id: int | None, ms: int, count: int) -> list[Saved]:
    """The last few at or before a time, oldest first."""
    rows = tx.db.connection().execute(_AT_OR_BEFORE, {"probe": probe_id, "ms": ms, "count": count}).all()
    return [saved_from(row) for row in reversed(rows)]


def checkpoint_before(tx: Tx, probe_id: int | None, ms: int) -> Saved:
    return next(iter(checkpoints_until(tx, probe_id, ms, 1)), (0, Tally()))


def checkpoints_after(tx: Tx, probe_id: int | None, ms: int, count: int = 2**31 - 1) -> list[Saved]:
    rows = tx.db.connection().execute(_AFTER, {"probe": probe_id, "ms": ms, "count": count})
    return [saved_from(row) for row in rows]


def maturity_at(tx: Tx, probe: Probe, ms: int, rules: Rules) -> float:
    hour_ms, tally = checkpoint_before(tx, probe.id, ms)
    # A sample more than an hour later lies beyond a gap, but may still bear out an earlier one.
    return tally.maturity_at(ms, samples_of(tx, probe, hour_ms, ms + 2 * HOUR_MS), rules)
