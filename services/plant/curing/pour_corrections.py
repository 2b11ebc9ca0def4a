"""Putting a pour's time, mix, pieces or sensors right, and voiding a pour."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, TypeVar

from pydantic import Field

from domain.curing.reading import to_ms
from domain.errors import BadInput, Conflict, Fault
from domain.model import Id, Instant
from services.plant.attention.corrections import Reasoned, WrongLift, note_correction
from services.plant.attention.doubts import TEST_VOID, doubts_on, settle, settle_as_corrected
from services.plant.attention.holds import HoldEnding, HoldView, end_hold, open_holds, place_hold
from services.plant.core.times import plant_time, refuse_future
from services.plant.core.tx import Tx
from services.plant.curing.corrected import judge_lifts_again
from services.plant.curing.entries import entry_of, pieces_in, require_pour
from services.plant.curing.evidence import counted_probes, tests_of
from services.plant.curing.handover import hand_over
from services.plant.curing.leaving import following_the_bed
from services.plant.curing.placing import (
    MOST_SENSORS,
    judge_cast_time,
    judge_probes,
    new_probes,
    refuse_same_start,
)
from services.plant.curing.pours import MOST_PIECES, calibration_for
from services.plant.curing.sensor_corrections import remove_probes
from services.plant.curing.tallies import probes_of
from services.plant.curing.withdrawal import finish_correction
from services.plant.mixes.calibrations import calibration_by_id
from services.plant.mixes.flags import stands
from services.plant.orders.casting import recast_pieces, uncast_pieces
from services.plant.sensors.known import NO_END
from services.store.tables.curing import Pour
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe

Row = TypeVar("Row")


class PourCorrection(Reasoned):
    """What is left out stays as it is."""

    cast_at: Instant | None = Field(default=None, examples=["2026-05-14T14:40:00Z"])
    mix: Id | None = Field(default=None, description="Null for concrete that only tests will release.")
    remove_elements: Annotated[list[Id], Field(max_length=MOST_PIECES)] = []
    remove_sensors: Annotated[list[Id], Field(max_length=MOST_SENSORS)] = []
    add_sensors: Annotated[list[Id], Field(max_length=MOST_SENSORS)] = []


def correct_pour(tx: Tx, pour_id: str, right: PourCorrection, *, typed: bool = False) -> list[WrongLift]:
    """The right entry meets the doubts that it would have met at first."""
    pour, reason = require_pour(tx, pour_id), right.reason
    was_cast_at, was_mix, was_calibration = pour.cast_at, _mix_words(tx, pour), pour.calibration_id
    pieces = _named(right.remove_elements, {p.id: p for p in pieces_in(tx, pour_id)}, "remove_elements")
    gone = _named(right.remove_sensors, {p.sensor_id: p for p in probes_of(tx, pour_id)}, "remove_sensors")
    with following_the_bed(tx, pour_id):
        wrong = _release(tx, pour, pieces, f"It was not cast in pour {pour_id}.", reason)
    changes = [f"{_listed('Piece', right.remove_elements)} not cast in pour {pour_id}."] if pieces else []
    if gone:
        changes.append(f"{_listed('Sensor', right.remove_sensors)} not in pour {pour_id}.")
    others = remove_probes(tx, gone, reason)
    if right.cast_at is not None and right.cast_at != was_cast_at:
        _set_cast_time(tx, pour, right.cast_at)
        changes.append(
            f"Pour {pour_id} was cast at {plant_time(tx, pour.cast_at)}, not {plant_time(tx, was_cast_at)}."
        )
    _set_mix(tx, pour, right)
    if (mix := _mix_words(tx, pour)) != was_mix:
        changes.append(f"Pour {pour_id} is of {mix}, not {was_mix}.")
    kept = [probe for probe in probes_of(tx, pour_id) if not probe.in_yard_air]
    if added := new_probes(tx, pour, right.add_sensors, "add_sensors"):
        changes.append(f"{_listed('Sensor', right.add_sensors)} in pour {pour_id} from the casting.")
    if not changes:
        raise BadInput("nothing would change: give another cast_at or mix, or pieces or sensors to remove")
    if gone and pour.calibration_id and not counted_probes(probes_of(tx, pour_id)):
        message = (
            "must leave a sensor that counts: name the right one too, or make the pour one for tests only"
        )
        raise Conflict(message, field="remove_sensors")
    _judge(tx, pour, kept, added, was_cast_at, typed=typed, reason=reason)
    fresh = added
    if (pour.cast_at, pour.calibration_id) != (was_cast_at, was_calibration):
        fresh = list(probes_of(tx, pour_id))
    since_ms = to_ms(min(was_cast_at, pour.cast_at))
    until_ms = to_ms(max(was_cast_at, pour.cast_at)) if pour.calibration_id == was_calibration else NO_END
    others += hand_over(tx, (probe.sensor for probe in fresh), since_ms, fresh=fresh, until_ms=until_ms)
    return wrong + finish_correction(tx, pour_id, " ".join(changes), reason, others=others)


def void_pour(tx: Tx, pour_id: str, voiding: Reasoned) -> list[WrongLift]:
    """Its pieces can join another pour, and its sensors go back to earlier pours. Its name stays used."""
    pour, reason = require_pour(tx, pour_id), voiding.reason
    change = f"Pour {pour_id} is void."
    wrong = _release(tx, pour, pieces_in(tx, pour_id), change, reason)
    others = remove_probes(tx, probes_of(tx, pour_id), reason)
    for hold in open_holds(tx, pour_id=pour_id):
        end_hold(
            tx,
            HoldView.model_validate(hold).id,
            HoldEnding(reason="The pour is void. The hold has gone with its pieces."),
        )
    for doubt in doubts_on(tx, pour_id=pour_id):
        if doubt.kind != TEST_VOID:
            settle(tx, doubt, "corrected", reason)
    pour.voided_at, pour.voided_by, pour.voided_for = tx.now, tx.by, reason
    return wrong + finish_correction(tx, pour_id, change, reason, others=others, event="pour.voided")


def may_still_be_casting(tx: Tx, pour_id: str) -> bool:
    """Not once a piece is demoulded, a test made or a sensor taken off."""
    return not _since_casting(tx, require_pour(tx, pour_id))


def cast_until_now(tx: Tx, pour_id: str) -> None:
    """For a pour that was still being cast. A later time releases nothing, so whoever casts may set it."""
    pour = require_pour(tx, pour_id)
    if tx.now > pour.cast_at:
        correct_pour(tx, pour_id, PourCorrection(cast_at=tx.now, reason="More pieces were cast."))


def _named(ids: Sequence[str], known: dict[str, Row], field: str) -> list[Row]:
    faults = [
        Fault(
            f"{field}[{index}]", f"'{id}' is listed twice" if id in known else f"'{id}' is not in this pour"
        )
        for index, id in enumerate(ids)
        if id not in known or id in ids[:index]
    ]
    if faults:
        raise BadInput(faults=faults)
    return [known[id] for id in ids]


def _listed(noun: str, ids: Sequence[str]) -> str:
    more = f" and {len(ids) - 10} more" if len(ids) > 10 else ""
    return f"{noun} {ids[0]} was" if len(ids) == 1 else f"{noun}s {', '.join(ids[:10])}{more} were"


def _mix_words(tx: Tx, pour: Pour) -> str:
    if pour.calibration_id is None:
        return f"mix {pour.mix_name} (tests only)" if pour.mix_name else "no calibrated mix"
    calibration = calibration_by_id(tx, pour.calibration_id)
    return f"mix {calibration.mix_id} (version {calibration.version})"


def _release(tx: Tx, pour: Pour, pieces: Sequence[Piece], change: str, reason: str) -> list[WrongLift]:
    """Bad news goes with each piece, or leaving a pour would be a way round the gate."""
    news = [(hold.cause, hold.reason) for hold in open_holds(tx, pour_id=pour.id)]
    if pour.contradicted:
        news.append(("test_contradiction", f"A test of pour {pour.id} came out below its sensors' strength."))
    uncast_pieces(tx, pieces)
    for piece in pieces:
        settle_as_corrected(tx, reason, pour_id=pour.id, piece_id=piece.id)
        for cause, why in news:
            place_hold(tx, cause, why, piece_id=piece.id)
    note_correction(tx, (piece.id for piece in pieces), change, reason)
    return judge_lifts_again(tx, [piece.id for piece in pieces], change)


def _since_casting(tx: Tx, pour: Pour) -> list[tuple[str, int]]:
    """What is recorded that can only follow the casting, and when."""
    pieces, probes = pieces_in(tx, pour.id), probes_of(tx, pour.id)
    later = [(f"piece {one.id} was demoulded", to_ms(one.demoulded_at)) for one in pieces if one.demoulded_at]
    later += [
        (f"sensor {one.sensor_id} was taken off", one.taken_off_ms) for one in probes if one.taken_off_ms
    ]
    later += [("it went to the yard", one.start_ms) for one in probes if one.in_yard_air]
    for number, test in enumerate(tests_of(tx, pour), 1):
        if stands(test):
            later.append((f"test {number} was made", to_ms(datetime.fromisoformat(test.body["tested_at"]))))
    return later


def _set_cast_time(tx: Tx, pour: Pour, cast_at: datetime) -> None:
    refuse_future(tx, cast_at, "cast_at")
    pieces, probes = pieces_in(tx, pour.id), probes_of(tx, pour.id)
    for what, ms in _since_casting(tx, pour):
        if to_ms(cast_at) >= ms:
            message = (
                f"must be before {plant_time(tx, ms)}, when {what}. If that is wrong, put it right first"
            )
            raise Conflict(message, field="cast_at")
    recast_pieces(tx, pieces, was_cast_at=pour.cast_at, cast_at=cast_at)
    pour.cast_at = cast_at
    for probe in probes:
        if not probe.in_yard_air:
            probe.start_ms = to_ms(cast_at)
            refuse_same_start(tx, probe, "cast_at")


def _set_mix(tx: Tx, pour: Pour, right: PourCorrection) -> None:
    """A new time alone gives the version that the pour would have got, so it escapes no withdrawal."""
    probes = probes_of(tx, pour.id)
    if "mix" in right.model_fields_set:
        calibration = calibration_for(tx, right.mix, pour.cast_at, with_sensors=bool(probes))
        pour.mix_name = None if calibration else right.mix
    elif right.cast_at is not None and pour.calibration_id is not None:
        calibration = calibration_by_id(tx, pour.calibration_id)
        if calibration.created_at <= pour.registered_at:
            mix_id = calibration.mix_id
            calibration = calibration_for(
                tx, mix_id, pour.cast_at, with_sensors=True, as_of=pour.registered_at
            )
    else:
        return
    if calibration is None and probes:
        raise Conflict("a pour with sensors needs a calibrated mix: remove them too", field="mix")
    pour.calibration_id = calibration.id if calibration else None
    if calibration:
        for probe in probes:
            probe.calibration_id = calibration.id


def _judge(
    tx: Tx,
    pour: Pour,
    kept: Sequence[Probe],
    added: Sequence[Probe],
    was_cast_at: datetime,
    *,
    typed: bool,
    reason: str,
) -> None:
    entry, again = entry_of(tx, pour, typed=typed, entered_at=min(pour.registered_at, tx.now)), False
    if pour.cast_at != was_cast_at:
        doubts = [row for row in doubts_on(tx, pour_id=pour.id) if row.kind in ("cast_time", "shared_probe")]
        for doubt in doubts:
            settle(tx, doubt, "corrected", reason)
        again = bool(doubts) or pour.cast_at < was_cast_at
    if probes := [*(kept if again else ()), *added]:
        judge_cast_time(tx, pour, entry if again or not kept else entry._replace(typed=False), probes)
        judge_probes(tx, pour, entry, probes)
