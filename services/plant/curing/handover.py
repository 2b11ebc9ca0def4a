"""When each probe's time in a pour ends. It is worked out from the records, so a correction can move it.

A sensor is in one pour at a time, in order of casting, whatever the order of registering. A doubted entry
takes nothing from the pour before it: both keep the readings, and the doubt says for which they do not count.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from itertools import product

from sqlalchemy import select as select_columns
from sqlmodel import col, select

from domain.curing.reading import HOUR_MS, Reading, from_ms
from domain.doubts.casting import SHORTEST_CYCLE
from services.plant.attention.alarms import Cause, clear_alarms, raise_alarms, silences_of
from services.plant.attention.doubts import doubts_changed
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import follow_counts, stripped_pours
from services.plant.curing.counting import COUNTED_COLUMNS, Count, save_counts
from services.plant.sensors.known import NO_END, PROBES
from services.plant.sensors.rom_ids import first_heard, note_rom_ids
from services.store.tables.curing import Pour
from services.store.tables.doubts import DoubtRow, Withheld
from services.store.tables.sensors import Probe

YARD_AIR_MS = 28 * 24 * HOUR_MS

_CYCLE_MS = SHORTEST_CYCLE // timedelta(milliseconds=1)
OF_TIME, _OF_PLACE = ("cast_time", "late_sensor"), ("shared_probe", "air_sensor")
MOVE_ENDS = OF_TIME + _OF_PLACE
"""The kinds of doubt whose settling can move a probe's end."""


def probes_since(tx: Tx, sensor: int, ms: int) -> Sequence[Probe]:
    """Those of the sensor that end at that time or later."""
    query = select(Probe).where(Probe.sensor == sensor, col(Probe.end_ms) >= ms).order_by(col(Probe.start_ms))
    return tx.db.exec(query.execution_options(populate_existing=True)).all()


def hand_over(
    tx: Tx, sensors: Iterable[int], since_ms: int, *, fresh: Sequence[Probe] = (), until_ms: int = NO_END
) -> list[str]:
    """Sets the ends that a change from that time on can move, and names the pours that lost readings.

    `fresh` probes are new, or have a new start or calibration, and are counted from scratch. If only their
    start has moved, `until_ms` is the later of the two starts, and what follows is carried over.
    """
    losers, anew = [], {probe.id: probe.end_ms for probe in fresh}
    for sensor in sorted(set(sensors)):
        probes = probes_since(tx, sensor, _before_doubted_times(tx, sensor, since_ms))
        for probe, end_ms in zip(probes, _ends(tx, probes), strict=True):
            was_ms, probe.end_ms = probe.end_ms, end_ms
            if end_ms > was_ms or probe.id in anew:
                _stop_at_renumbering(tx, probe)
            if probe.id in anew or probe.end_ms == was_ms:
                continue
            if probe.end_ms < was_ms:
                losers.append(probe.pour_id)
                _announce_end(tx, probe)
            count_again(tx, [probe], min(was_ms, probe.end_ms))
        _follow_doubted_files(tx, probes)
    if fresh:
        forget_what_was_kept(tx, fresh)
        count_again(tx, fresh, 0, {one.id: until_ms for one in fresh if one.end_ms == anew[one.id]})
    return losers


def take_off_renumbered(tx: Tx, readings: Sequence[Reading]) -> None:
    """Called before the readings are stored, so that no pour ever counts those of another's probe."""
    for probe_id in note_rom_ids(tx, readings):
        if _stop_at_renumbering(tx, probe := tx.require(Probe, probe_id, "probe")):
            count_again(tx, [probe], probe.end_ms)


def forget_what_was_kept(tx: Tx, probes: Sequence[Probe]) -> None:
    """What they had earned before a doubted file no longer holds, once it would be counted otherwise."""
    own = {(probe.pour_id, probe.sensor_id) for probe in probes}
    kept = select(Withheld).where(
        col(Withheld.pour_id).in_({pour for pour, _ in own}), col(Withheld.kept).is_not(None)
    )
    for withheld in tx.db.exec(kept).all():
        if (withheld.pour_id, withheld.sensor_id) in own:
            withheld.kept = None
            doubts_changed(tx)


def count_again(
    tx: Tx, probes: Sequence[Probe], since_ms: int, until_ms: Mapping[int | None, int] | None = None
) -> None:
    """`until_ms` gives, by a probe's id, the time after which nothing has changed for it."""
    tx.db.flush()
    query = select_columns(*COUNTED_COLUMNS).where(PROBES.c.id.in_([probe.id for probe in probes]))
    counts = Count.of(tx, tx.db.connection().execute(query).all())
    for count in counts:
        count.count_again(tx, since_ms, (until_ms or {}).get(count.probe, NO_END))
    save_counts(tx, counts)
    follow_counts(tx, counts)


def _before_doubted_times(tx: Tx, sensor: int, since_ms: int) -> int:
    """A pour with a doubted time ends the one before it at its entry, though its own probe may end sooner."""
    starts = (
        select(Probe.start_ms)
        .join(Withheld, col(Withheld.pour_id) == Probe.pour_id)
        .join(DoubtRow, col(Withheld.doubt_id) == DoubtRow.id)
        .where(Probe.sensor == sensor, Withheld.until_ms >= since_ms)
        .where(col(DoubtRow.kind).in_(OF_TIME), col(DoubtRow.outcome).is_(None))
    )
    earliest_ms: int = min([since_ms, *tx.db.exec(starts)])
    return earliest_ms


def _follow_doubted_files(tx: Tx, probes: Sequence[Probe]) -> None:
    """A doubted file's readings earn nothing for a pour that has come to count their time."""
    of_files = (
        select(Withheld)
        .join(DoubtRow, col(Withheld.doubt_id) == DoubtRow.id)
        .where(col(Withheld.sensor_id).in_({probe.sensor_id for probe in probes}))
        .where(col(DoubtRow.log_id).is_not(None), col(DoubtRow.outcome).is_(None))
    )
    rows = tx.db.exec(of_files).all()
    covered = {(row.doubt_id, row.pour_id) for row in rows}
    for row, probe in product({row.doubt_id: row for row in rows}.values(), probes):
        overlaps = probe.start_ms < row.until_ms and row.from_ms < probe.end_ms
        if overlaps and (row.doubt_id, probe.pour_id) not in covered:
            same = row.model_dump(include={"doubt_id", "sensor_id", "from_ms", "until_ms"})
            tx.db.add(Withheld(pour_id=probe.pour_id, **same))
            pour = tx.require(Pour, probe.pour_id, "pour")
            pour.doubted_at = pour.doubted_at or tx.now
            doubts_changed(tx)


def _ends(tx: Tx, probes: Sequence[Probe]) -> list[int]:
    pours = {probe.pour_id for probe in probes}
    doubted = (
        select(DoubtRow.pour_id, DoubtRow.kind, Withheld)
        .join(Withheld, col(Withheld.doubt_id) == DoubtRow.id)
        .where(col(DoubtRow.pour_id).in_(pours), col(DoubtRow.outcome).is_(None))
    )
    believed_ms, sharing = {probe.pour_id: probe.start_ms for probe in probes}, set()
    for pour_id, kind, withheld in tx.db.exec(doubted):
        if pour_id in believed_ms and withheld.sensor_id in (None, probes[0].sensor_id):
            if kind in OF_TIME:
                believed_ms[withheld.pour_id] = max(believed_ms[withheld.pour_id], withheld.until_ms)
            elif kind in _OF_PLACE:
                sharing.add(frozenset((pour_id, withheld.pour_id)))
    in_yard = select(Probe.pour_id, Probe.start_ms).where(
        col(Probe.pour_id).in_(pours), col(Probe.in_yard_air)
    )
    yard_ms = dict(tx.db.exec(in_yard).all())

    def turn(probe: Probe) -> tuple[int, int]:
        """A doubted time just before another pour's is yesterday's date on today's pour."""
        return min(believed_ms[probe.pour_id], probe.start_ms + _CYCLE_MS), probe.start_ms

    def end(probe: Probe) -> int:
        own_ms = probe.start_ms + YARD_AIR_MS if probe.in_yard_air else yard_ms.get(probe.pour_id, NO_END)
        taken = (
            believed_ms[other.pour_id]
            for other in probes
            if not (probe.in_yard_air and other.in_yard_air)
            and turn(other) > turn(probe)
            and frozenset((probe.pour_id, other.pour_id)) not in sharing
        )
        return min(own_ms, probe.taken_off_ms or NO_END, *taken)

    return [end(probe) for probe in probes]


def _stop_at_renumbering(tx: Tx, probe: Probe) -> bool:
    if len(heard := first_heard(tx, probe)) < 2:
        return False
    (_, own), (end_ms, other) = heard[:2]
    probe.end_ms = probe.taken_off_ms = end_ms
    _announce_end(tx, probe)
    if probe.in_yard_air or not (probe.discounted_at or stripped_pours(tx, [probe.pour_id])):
        way_out = "Test specimens" + ("" if probe.in_yard_air else ", or have an engineer exclude it,")
        message = (
            f"The name {probe.sensor_id} passed from probe {own} to probe {other}, as happens when a probe "
            f"is cut off or added, so the sensor was taken off pour {probe.pour_id}. What it earned before "
            f"stays. {way_out} if the pour needs more. To prevent this, an admin can set the source to name "
            "probes by their own id."
        )
        raise_alarms(tx, {Cause("renumbered", probe.sensor_id, probe.pour_id): message})
    return True


def _announce_end(tx: Tx, probe: Probe) -> None:
    pour, at = probe.pour_id, from_ms(probe.end_ms)
    tx.emit("pour.sensor_taken_off", pour, pour=pour, sensor=probe.sensor_id, at=at)
    clear_alarms(tx, silences_of(probe.sensor_id, pour))
