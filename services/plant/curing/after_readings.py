"""What follows from newly counted readings: holds, alarms, and pieces that turn ready or cease to be."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sqlalchemy import case, func, select

from domain.curing.log import early_frost, overheating
from domain.curing.reading import HOUR_MS, to_ms
from domain.curing.tally import MICRO
from services.plant.attention.alarms import Cause, clear_alarms, raise_alarms, silences_of
from services.plant.attention.holds import open_holds, place_hold
from services.plant.core.bulk import rows_among
from services.plant.core.tx import Tx
from services.plant.curing.counting import COUNTED_COLUMNS, Count
from services.plant.curing.evidence import counted_probes
from services.plant.curing.frozen import look_for_freezes
from services.plant.curing.specimen_sets import overtakes_a_test
from services.plant.curing.specimens import compare_tests_with_sensors
from services.plant.curing.tallies import checkpoint_before, probes_of, samples_of
from services.plant.mixes.margins import mix_in_force
from services.plant.sensors.known import PROBES
from services.store.columns import Table
from services.store.tables.curing import Pour
from services.store.tables.sensors import Probe

_POURS, _PIECES = Table.metadata.tables["pours"], Table.metadata.tables["pieces"]
_IN_AIR, _MATURITY = PROBES.c.in_yard_air, PROBES.c.maturity_micro
_STANDING = (
    select(
        PROBES.c.pour_id,
        # Not a join, which PostgreSQL plans badly until it has analysed the tables.
        select(_POURS.c.last_tested_at).where(_POURS.c.id == PROBES.c.pour_id).scalar_subquery(),
        select(_POURS.c.doubted_at).where(_POURS.c.id == PROBES.c.pour_id).scalar_subquery(),
        select(func.min(_PIECES.c.awaited_cube_mpa))
        .where(_PIECES.c.pour_id == PROBES.c.pour_id)
        .scalar_subquery(),
        func.min(case((~_IN_AIR, _MATURITY))),
        func.max(case((_IN_AIR, _MATURITY))),
    )
    .where(PROBES.c.discounted_at.is_(None))
    .group_by(PROBES.c.pour_id)
)
_STRIPPED = (
    select(_PIECES.c.pour_id)
    .where(~_PIECES.c.cancelled)
    .group_by(_PIECES.c.pour_id)
    .having(func.count() == func.count(func.coalesce(_PIECES.c.demoulded_at, _PIECES.c.scrapped_at)))
)
_AWAITED = (
    select(_PIECES.c.pour_id, _PIECES.c.awaited_cube_mpa)
    .where(_PIECES.c.awaited_cube_mpa.is_not(None))
    .distinct()
)


def follow_counts(tx: Tx, counts: Sequence[Count]) -> None:
    by_pour: dict[str, list[Count]] = defaultdict(list)
    spiking = []
    for count in counts:
        old, new = count.before.totals, count.tally.totals
        if new.too_hot > old.too_hot or new.freezing_young > old.freezing_young:
            _hold_for_temperature(tx, count)
        if new.spikes > old.spikes:
            spiking.append((count.sensor_id, count.pour_id))
        if count.reshaped or (new.accepted and not old.accepted):
            tx.touch(pours=[count.pour_id])
        by_pour[count.pour_id].append(count)
    look_for_freezes(tx, counts)
    alarm_faulty_readings(tx, spiking)
    clear_alarms(tx, (cause for c in counts if c.came_back for cause in silences_of(c.sensor_id, c.pour_id)))
    _follow_strength(tx, by_pour)


def stripped_pours(tx: Tx, pour_ids: Iterable[str]) -> set[str]:
    """Those whose pieces have all been demoulded. Their probes have been cut off, which is no alarm."""
    tx.db.flush()
    return {pour_id for (pour_id,) in rows_among(tx, _STRIPPED, _PIECES, "pour_id", pour_ids)}


def alarm_faulty_readings(tx: Tx, sensors_in_pours: Sequence[tuple[str, str]]) -> None:
    if not sensors_in_pours:
        return
    stripped = stripped_pours(tx, {pour for _, pour in sensors_in_pours})
    messages = {
        Cause("faulty_readings", sensor, pour): f"Sensor {sensor} in pour {pour} has sent error values or "
        "spikes. They are set aside and earn nothing. Check its cable and connector."
        for sensor, pour in sensors_in_pours
        if pour not in stripped
    }
    raise_alarms(tx, messages)


def _follow_strength(tx: Tx, by_pour: dict[str, list[Count]]) -> None:
    nearly = {}
    for pour_id, tested_at, doubted_at, least_mpa, weakest, air in rows_among(
        tx, _STANDING, PROBES, "pour_id", by_pour
    ):
        counts, micro = by_pour[pour_id], (weakest or 0) + (air or 0)
        if tested_at and any(count.changed_from_ms <= to_ms(tested_at) for count in counts):
            compare_tests_with_sensors(tx, tx.require(Pour, pour_id, "pour"))
        if least_mpa is None:
            continue
        if tested_at and overtakes_a_test(tx, pour_id, *_before_and_now(counts, micro)):
            tx.touch(pours=[pour_id])
        # The stored margin is the least there can be, and costs no query.
        elif (most_mpa := counts[0].mix.safe_cube_mpa(micro / MICRO)) >= least_mpa:
            nearly[pour_id] = most_mpa, micro, bool(doubted_at)
    for pour_id, awaited_mpa in rows_among(tx, _AWAITED, _PIECES, "pour_id", nearly):
        most_mpa, micro, doubted = nearly[pour_id]
        if most_mpa >= awaited_mpa and _may_be_news(tx, by_pour[pour_id], awaited_mpa, micro, doubted):
            tx.touch(pours=[pour_id])


def _before_and_now(counts: list[Count], micro: int) -> tuple[float, float]:
    """The least that a pour's maturity can have been before these counts, and what it is."""
    gained = sum(max(0, c.tally.totals.maturity_micro - c.before.totals.maturity_micro) for c in counts)
    return (micro - gained) / MICRO, micro / MICRO


def _may_be_news(tx: Tx, counts: list[Count], awaited_mpa: float, micro: int, doubted: bool) -> bool:
    """Whether a piece that waits for a strength must be looked at again.

    One that the sensors have passed without releasing it is looked at for each further MPa, not each reading,
    unless a part of what they show may be withheld.
    """
    before, now = _before_and_now(counts, micro)
    mix = mix_in_force(tx, counts[0].calibration_id)
    if (mpa := mix.safe_cube_mpa(now)) < awaited_mpa:
        return False
    if doubted:
        return True
    return mix.safe_cube_mpa(before, needs_b0=True) < awaited_mpa or int(mix.safe_cube_mpa(before)) < int(mpa)


def hold_for_missed_temperatures(tx: Tx, probe: Probe, since_ms: int) -> None:
    """For a probe that counts again: the frost or heat that it has shown since it was discounted."""
    tx.db.flush()
    rows = tx.db.connection().execute(select(*COUNTED_COLUMNS).where(PROBES.c.id == probe.id)).all()
    (count,) = Count.of(tx, rows)
    count.changed_from_ms, count.before = checkpoint_before(tx, probe.id, since_ms)
    _hold_for_temperature(tx, count)


def _hold_for_temperature(tx: Tx, count: Count) -> None:
    """Only a reading that was not counted before comes here, so an ended hold stays ended."""
    old, new, probes = count.before.totals, count.tally.totals, probes_of(tx, count.pour_id)
    probe = next(probe for probe in probes if probe.id == count.probe)
    weakest_micro = min(other.maturity_micro for other in counted_probes(probes))
    young = not count.in_yard_air or weakest_micro < count.rules.frost_proof_micro
    held = {hold.cause for hold in open_holds(tx, pour_id=count.pour_id)}
    too_hot = new.too_hot > old.too_hot and "overheating" not in held
    frozen = new.freezing_young > old.freezing_young and young and "frost" not in held
    if probe.discounted_at is not None or not (too_hot or frozen):
        return
    hour_ms, tally = checkpoint_before(tx, probe.id, count.changed_from_ms - HOUR_MS)
    verdicts = tally.add_all(samples_of(tx, probe, hour_ms), count.rules)
    accepted = [celsius for (_, celsius), reason in verdicts if reason is None]
    if too_hot:
        place_hold(
            tx, "overheating", overheating(probe.sensor_id, count.mix, max(accepted)), pour_id=probe.pour_id
        )
    if frozen:
        first = next(celsius for celsius in accepted if celsius < 0)
        place_hold(tx, "frost", early_frost(probe.sensor_id, first), pour_id=probe.pour_id)
