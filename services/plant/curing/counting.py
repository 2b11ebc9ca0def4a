"""Keeping each probe's tally equal to a count from scratch, at a cost that does not grow with its age.

New samples are added to the stored tally. A late one is counted by going back to its hour's checkpoint;
once the filter is in the state that it had before, the difference is added to all that follows.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import bindparam, delete, select, update

from domain.curing.mix import Mix
from domain.curing.reading import HOUR_MS, Sample, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.curing.tally import TOTALS, Rules, Tally, Totals
from domain.doubts.readings import FROZEN_MS
from services.plant.core.bulk import insert_new, rows_among, update_rows
from services.plant.core.tx import Tx
from services.plant.curing.tallies import (
    CHECKPOINTS,
    Saved,
    checkpoint_before,
    checkpoints_after,
    filter_text,
    samples_between,
    tally_from,
    tally_text,
)
from services.plant.mixes.calibrations import parsed
from services.plant.sensors.known import NO_END, PROBES
from services.store.columns import Table

COUNTED_COLUMNS = tuple(
    PROBES.c[name]
    for name in (
        "id", "pour_id", "calibration_id", "sensor", "sensor_id", "in_yard_air", "start_ms", "end_ms",
        "silent", "counted_ms", "moved_ms", "tally",
    )
)  # fmt: skip

_CALIBRATIONS = Table.metadata.tables["calibrations"]
_BODIES = select(_CALIBRATIONS.c.id, _CALIBRATIONS.c.body)
_OF_PROBE, _HOUR = CHECKPOINTS.c.probe == bindparam("of"), CHECKPOINTS.c.hour_ms
_FORGET = delete(CHECKPOINTS).where(_OF_PROBE, bindparam("start") <= _HOUR, bindparam("end") > _HOUR)
_SHIFT = (
    update(CHECKPOINTS)
    .where(_OF_PROBE, bindparam("start") <= _HOUR)
    .values({name: CHECKPOINTS.c[name] + bindparam(f"more_{name}") for name in TOTALS})
)
_COUNTED = ("id", "tally", "maturity_micro", "counted_ms", "accepted_ms", "moved_ms")


@dataclass(slots=True)
class Count:
    """A probe being counted. The first fields are its `COUNTED_COLUMNS`."""

    probe: int
    pour_id: str
    calibration_id: int
    sensor: int
    sensor_id: str
    in_yard_air: bool
    start_ms: int
    end_ms: int
    silent: bool
    counted_ms: int | None
    moved_ms: int | None
    before: Tally
    tally: Tally
    mix: Mix
    rules: Rules
    changed_from_ms: int = 0
    """Its maturity before this time is as it was."""
    reshaped: bool = False
    """The past changed enough to alter what the gate says."""
    came_back: bool = False
    got_late_samples: bool = False
    may_be_frozen: tuple[int, int] | None = None
    """A time in or next to which it may have repeated one value for long."""
    was_frozen: bool = False
    from_earlier_release: bool = False
    checkpoints: list[Saved] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.was_frozen = self.moved_ms == NO_END
        self.from_earlier_release = self.moved_ms is None and self.counted_ms is not None

    @classmethod
    def of(cls, tx: Tx, rows: Sequence[Sequence[Any]]) -> list["Count"]:
        bodies = rows_among(tx, _BODIES, _CALIBRATIONS, "id", {row[2] for row in rows})
        mixes = {calibration: parsed(body) for calibration, body in bodies}
        counts = []
        for row in rows:
            stored = tally_from(row[-1])
            values: tuple[Any, ...] = (*row[:-1], stored, stored.copy(), *mixes[row[2]])
            counts.append(cls(*values))
        return counts

    def _add(self, tally: Tally, samples: Iterable[Sample], last_ms: int | None) -> None:
        hour = -1 if last_ms is None else last_ms // HOUR_MS
        for sample in samples:
            if sample[0] // HOUR_MS != hour:
                hour = sample[0] // HOUR_MS
                self.checkpoints.append((hour * HOUR_MS, tally.copy()))
            tally.add(sample, self.rules)

    def add_stored(self, tx: Tx, samples: list[Sample]) -> None:
        """Counts samples that have just been stored, in order."""
        newest_ms = self.counted_ms
        self.changed_from_ms = self.before.filter.last[0] if self.before.filter.last else 0
        if newest_ms is not None and samples[0][0] <= newest_ms:
            late = [sample for sample in samples if sample[0] <= newest_ms]
            self._count_late(tx, late[0][0], late[-1][0], newest_ms)
            self._suspect(late[0][0], late[-1][0])
            self.got_late_samples, samples = True, samples[len(late) :]
        if samples:
            self._follow_value(samples)
            self._add(self.tally, samples, newest_ms)
            self.counted_ms = samples[-1][0]

    def _follow_value(self, samples: list[Sample]) -> None:
        spikes, moved_ms = self.tally.filter, self.moved_ms
        newest = spikes.doubted[-1] if spikes.doubted else spikes.last
        value = newest[1] if newest else None
        if moved_ms is None:
            moved_ms = samples[0][0]
            if self.from_earlier_release:
                self._suspect(moved_ms, samples[-1][0])
        for ms, celsius in samples:
            if celsius != value:
                if moved_ms == NO_END or ms - moved_ms >= FROZEN_MS:
                    self._suspect(ms, samples[-1][0])
                moved_ms, value = ms, celsius
        if samples[-1][0] - moved_ms >= FROZEN_MS:
            self._suspect(samples[-1][0], samples[-1][0])
        self.moved_ms = moved_ms

    def _suspect(self, first_ms: int, last_ms: int) -> None:
        known = self.may_be_frozen or (first_ms, last_ms)
        self.may_be_frozen = min(first_ms, known[0]), max(last_ms, known[1])

    def count_again(self, tx: Tx, from_ms: int, until_ms: int = NO_END) -> None:
        """Counts again from a time on. After `until_ms` its samples, its end and its curve are unchanged."""
        if self.counted_ms is not None and until_ms < self.counted_ms - HOUR_MS:
            self._count_late(tx, from_ms, until_ms, self.counted_ms)
            self.reshaped = True
            self._suspect(max(from_ms, self.start_ms), max(until_ms, self.start_ms))
            return
        from_ms = min(from_ms, self.end_ms - 1)
        hour_ms, self.tally = checkpoint_before(tx, self.probe, from_ms)
        samples = self._samples(tx, hour_ms, self.end_ms)
        if hour_ms and not samples:
            self.count_again(tx, hour_ms - 1)
            return
        tx.db.connection().execute(_FORGET, {"of": self.probe, "start": hour_ms, "end": 2**62})
        self._add(self.tally, samples, None)
        self.counted_ms, self.reshaped = samples[-1][0] if samples else None, True
        self.moved_ms = None
        if samples:
            self._suspect(samples[0][0], samples[-1][0])

    def _samples(self, tx: Tx, start_ms: int, end_ms: int) -> list[Sample]:
        return samples_between(tx, self.sensor, max(start_ms, self.start_ms), end_ms)

    def _count_late(self, tx: Tx, first_ms: int, last_ms: int, newest_ms: int) -> None:
        start_ms, tally = checkpoint_before(tx, self.probe, first_ms)
        self.changed_from_ms = tally.filter.last[0] if tally.filter.last else 0
        done_ms, connection = start_ms, tx.db.connection()
        while following := checkpoints_after(tx, self.probe, max(done_ms, last_ms), 1):
            [(hour_ms, old)] = following
            self._add(tally, self._samples(tx, done_ms, hour_ms), None)
            done_ms = hour_ms
            if self._goes_on_as_before(old, tally):
                more = tally.totals.minus(old.totals)
                shift = {f"more_{name}": getattr(more, name) for name in TOTALS}
                connection.execute(_SHIFT, {"of": self.probe, "start": hour_ms, **shift})
                self.tally.totals = self.tally.totals.plus(more)
                break
        else:
            self._add(tally, self._samples(tx, done_ms, newest_ms + 1), None)
            self.tally, done_ms = tally, newest_ms + 1
        connection.execute(_FORGET, {"of": self.probe, "start": start_ms, "end": done_ms})
        self.reshaped = self._differs_for_the_gate(self.before.totals, self.tally.totals)

    def _goes_on_as_before(self, old: Tally, new: Tally) -> bool:
        """Only early frost depends on the maturity reached, and so cannot be carried over by adding."""
        frost_proof = (
            min(old.totals.maturity_micro, new.totals.maturity_micro) >= self.rules.frost_proof_micro
        )
        return old.filter == new.filter and (
            frost_proof or self.before.totals.freezing == old.totals.freezing
        )

    def _differs_for_the_gate(self, old: Totals, new: Totals) -> bool:
        """Strength may have fallen, or the mean temperature moved by more than a tenth of a degree-hour."""
        return (
            new.maturity < min(old.maturity, self.mix.points[-1].maturity)
            or new.earning_ms != old.earning_ms
            or abs(new.celsius_ms - old.celsius_ms) > HOUR_MS / 10
        )


def save_counts(tx: Tx, counts: Sequence[Count]) -> None:
    recent_ms, probes, checkpoints = to_ms(tx.now) - LONGEST_INTERVAL_MS, [], []
    for count in counts:
        accepted_ms = count.tally.filter.last[0] if count.tally.filter.last else None
        count.came_back = count.silent and accepted_ms is not None and accepted_ms >= recent_ms
        micro = count.tally.totals.maturity_micro
        probes.append(
            (count.probe, tally_text(count.tally), micro, count.counted_ms, accepted_ms, count.moved_ms)
        )
        for hour_ms, tally in count.checkpoints:
            checkpoints.append((count.probe, hour_ms, filter_text(tally.filter), *tally.totals.counts()))
    update_rows(tx, PROBES, _COUNTED, probes)
    update_rows(tx, PROBES, ("id", "silent"), [(count.probe, False) for count in counts if count.came_back])
    insert_new(tx, CHECKPOINTS, checkpoints)
