"""An engineer's word on a doubt. Correcting its entry settles it too."""

from domain.curing.reading import to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.errors import Conflict
from services.plant.attention.alarms import Cause, clear_alarms
from services.plant.attention.corrections import Reasoned, WrongLift
from services.plant.attention.doubts import ON_CONFIRMING, doubts_on, settle, withheld_by
from services.plant.core.times import plant_time
from services.plant.core.tx import Tx
from services.plant.curing.corrected import follow_correction
from services.plant.curing.handover import MOVE_ENDS, hand_over
from services.plant.curing.probes import require_probe
from services.plant.curing.specimens import compare_tests_with_sensors
from services.plant.curing.tallies import probes_of, samples_between
from services.plant.curing.withdrawal import finish_correction, set_aside_stored
from services.plant.sensors.known import NO_END, READINGS
from services.store.tables.curing import Pour
from services.store.tables.doubts import DoubtRow


def confirm_doubt(tx: Tx, doubt_id: int, confirming: Reasoned) -> list[WrongLift]:
    """The entry counts in full. Another pour may lose readings by it, on which its pieces were lifted."""
    doubt = _unsettled(tx, doubt_id)
    settle(tx, doubt, "confirmed", confirming.reason)
    if action := ON_CONFIRMING.get(doubt.kind):
        action(tx, doubt)
    if doubt.pour_id is None:
        return []
    losers = []
    if doubt.kind in MOVE_ENDS and (probes := probes_of(tx, doubt.pour_id)):
        losers = hand_over(tx, (probe.sensor for probe in probes), min(probe.start_ms for probe in probes))
        clear_alarms(tx, [Cause("reused_early", doubt.sensor_id, doubt.pour_id)])
    for pour_id in dict.fromkeys([doubt.pour_id, *losers]):
        compare_tests_with_sensors(tx, tx.require(Pour, pour_id, "pour"))
    change = f"Readings that were counted for an earlier pour belong to pour {doubt.pour_id}."
    return follow_correction(tx, (id for id in losers if id != doubt.pour_id), change, confirming.reason)


def added_with(tx: Tx, doubt: DoubtRow) -> list[DoubtRow]:
    """The unsettled doubts on other pieces that were added to the pour in the same entry."""
    if doubt.piece_id is None:
        return []
    same = doubts_on(tx, pour_id=doubt.pour_id, kind=doubt.kind, raised_at=doubt.raised_at)
    return [other for other in same if other.id != doubt.id]


def set_frozen_aside(tx: Tx, doubt_id: int, rejecting: Reasoned) -> list[WrongLift]:
    """The stretch becomes a gap, which a logger's file can fill."""
    doubt = _unsettled(tx, doubt_id)
    if doubt.kind != "frozen" or doubt.pour_id is None or doubt.sensor_id is None:
        raise Conflict(f"doubt {doubt_id} is not about frozen readings: correct or void its entry")
    probe, (stretch,) = require_probe(tx, doubt.pour_id, doubt.sensor_id), withheld_by(tx, doubt)
    now_ms = to_ms(tx.now)
    goes_on = stretch.until_ms == NO_END and probe.end_ms > now_ms
    if goes_on and now_ms - (probe.counted_ms or 0) <= LONGEST_INTERVAL_MS:
        raise Conflict("the sensor is still sending that value: restart its gateway, or take it off, first")
    settle(tx, doubt, "corrected", rejecting.reason)
    others = []
    if first := samples_between(tx, probe.sensor, stretch.from_ms, stretch.from_ms + 1):
        repeats = READINGS.c.ms > stretch.from_ms, READINGS.c.ms < stretch.until_ms
        others = set_aside_stored(tx, probe.sensor, *repeats, READINGS.c.celsius == first[-1][1])[1]
    change = f"Sensor {probe.sensor_id} was frozen from {plant_time(tx, stretch.from_ms)}."
    return finish_correction(tx, doubt.pour_id, change, rejecting.reason, others=others)


def _unsettled(tx: Tx, doubt_id: int) -> DoubtRow:
    doubt = tx.require(DoubtRow, doubt_id, "doubt")
    if doubt.outcome is not None:
        raise Conflict(f"doubt {doubt_id} is settled: {doubt.settled_by} {doubt.outcome} its entry")
    return doubt
