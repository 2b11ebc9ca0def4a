"""Voiding a test or a verification. Taking bad news back is itself in doubt."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import Field

from domain.curing.evidence import SpecimenTest, latest_test
from domain.curing.mix import DEFAULT_MARGIN
from domain.doubts.laboratory import TEST, differ_widely, void_doubt
from domain.errors import BadInput, Conflict, NotFound
from domain.model import Flag
from services.plant.attention.corrections import Reasoned, WrongLift
from services.plant.attention.doubts import (
    TEST_VOID,
    doubts_on,
    on_confirming,
    raise_doubt,
    settle,
    settle_as_corrected,
)
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.plant.curing.contradictions import strike
from services.plant.curing.corrected import follow_correction, judge_lifts_again, near_the_margin
from services.plant.curing.evidence import tests_of
from services.plant.curing.specimen_sets import named, set_of
from services.plant.mixes.calibrations import calibration_by_id, mix_of, versions_of
from services.plant.mixes.margins import follow_margin, has_narrowed, margins_now
from services.plant.mixes.verifications import mark_verification_void
from services.store.tables.curing import Pour, PourTest
from services.store.tables.doubts import DoubtRow


class Voiding(Reasoned):
    only_this_pour: Flag = Field(
        default=False, description="The test is right, but its specimens do not stand for this pour."
    )


def void_test(tx: Tx, pour_id: str, number: int, voiding: Voiding, *, by_engineer: bool) -> list[WrongLift]:
    """A test that several pours share is voided for them all."""
    pour, reason = tx.require(Pour, pour_id, "pour"), voiding.reason
    if number > len(entered := tests_of(tx, pour)):
        raise NotFound(f"pour '{pour_id}' has no test {number}")
    row = entered[number - 1]
    if row.voided_at is not None:
        raise Conflict(f"test {number} was already voided by {row.voided_by}")
    rows = [one for one in set_of(tx, row) if one.voided_at is None]
    if voiding.only_this_pour:
        if row.shared_from is None and len(rows) > 1:
            raise BadInput(
                "the specimens were made with this pour: void them for all", field="only_this_pour"
            )
        rows = [row]
    mix_id = calibration_by_id(tx, pour.calibration_id).mix_id if pour.calibration_id else None
    margins = margins_now(tx, mix_id) if mix_id else []
    for one in rows:
        one.voided_at, one.voided_by, one.voided_for, one.voided_by_engineer = (
            tx.now,
            tx.by,
            reason,
            by_engineer,
        )
        settle_as_corrected(tx, reason, test_id=one.id, kind=TEST)
    narrows = not by_engineer and mix_id is not None and has_narrowed(tx, mix_id, margins)
    plain_slip = by_engineer and differ_widely(row.body["results_mpa"])
    in_doubt = narrows or (not plain_slip and any(_was_bad_news(tx, one) for one in rows))
    changes = [_void(tx, one, reason, in_doubt=in_doubt) for one in rows]
    wrong = [
        lift
        for one, change in zip(rows, changes, strict=True)
        for lift in follow_correction(tx, [one.pour_id], change, reason)
    ]
    if mix_id and row.maturity is not None:
        wrong += _lifts_on_its_margin(tx, mix_id, margins, row.entered_at, changes[0])
    return list({lift.lift: lift for lift in wrong}.values())


def void_verification(tx: Tx, mix_id: str, number: int, reason: str, *, by_engineer: bool) -> list[WrongLift]:
    margins = margins_now(tx, mix_id)
    row, change = mark_verification_void(tx, mix_id, number, reason, by_engineer=by_engineer)
    return _lifts_on_its_margin(tx, mix_id, margins, row.entered_at, change)


def _was_bad_news(tx: Tx, row: PourTest) -> bool:
    """It contradicted the sensors, or it kept an earlier and higher test from counting."""
    rows = tests_of(tx, tx.require(Pour, row.pour_id, "pour"))
    test = SpecimenTest.model_validate(row.body)
    before = [SpecimenTest.model_validate(one.body) for one in rows if one.voided_at is None]
    latest = latest_test(before) if before else test
    displaced = latest.tested_at <= test.tested_at and latest.cube_mpa > test.cube_mpa
    return displaced or row.contradicts_cube_mpa is not None


def _void(tx: Tx, row: PourTest, reason: str, *, in_doubt: bool) -> str:
    pour = tx.require(Pour, row.pour_id, "pour")
    number = [one.id for one in tests_of(tx, pour)].index(row.id) + 1
    tx.emit("pour.test_voided", pour.id, pour=pour.id, number=number, reason=reason, in_doubt=in_doubt)
    if in_doubt:
        row.void_in_doubt, doubt = True, void_doubt(TEST_VOID, named(row, number))
        raise_doubt(tx, doubt, pour_id=pour.id, test_id=row.id, calibration_id=pour.calibration_id)
        _follow(tx, pour)
    else:
        strike(tx, row, reason)
    return f"{named(row, number)} is void."


def _lifts_on_its_margin(
    tx: Tx, mix_id: str, before: Sequence[float], since: datetime, change: str
) -> list[WrongLift]:
    """A good result may have narrowed the margin of any pour of the mix."""
    versions = versions_of(tx, mix_id)
    widened = any(now > then for now, then in zip(margins_now(tx, mix_id), before, strict=True))
    if not widened and all(mix_of(version).margin >= DEFAULT_MARGIN for version in versions):
        return []
    pieces = near_the_margin(tx, mix_id, since)
    return [lift for batch in batches(pieces) for lift in judge_lifts_again(tx, batch, change)]


@on_confirming(TEST)
@on_confirming(TEST_VOID)
def _confirmed_for_the_set(tx: Tx, confirmed: DoubtRow) -> None:
    """What an engineer says of the results holds for each pour that shares them."""
    reason = confirmed.settled_for or "Confirmed."
    for row in set_of(tx, tx.require(PourTest, confirmed.test_id, "test")):
        if confirmed.kind == TEST and "shared" in (row.judged or {}).get("doubted_for", ()):
            continue
        for doubt in doubts_on(tx, test_id=row.id, kind=confirmed.kind):
            settle(tx, doubt, "confirmed", reason)
        if confirmed.kind == TEST_VOID and row.void_in_doubt:
            strike(tx, row, reason)
        _follow(tx, tx.require(Pour, row.pour_id, "pour"))


def _follow(tx: Tx, pour: Pour) -> None:
    if pour.calibration_id:
        follow_margin(tx, calibration_by_id(tx, pour.calibration_id).mix_id)
