"""What follows when a test comes out below the sensors, and when that test leaves the record."""

from collections.abc import Sequence

from domain.curing.contradiction import contradiction
from domain.curing.evidence import SpecimenTest
from domain.curing.mix import Mix
from domain.curing.reading import to_ms
from services.plant.attention.doubts import TEST_VOID, settle_as_corrected
from services.plant.attention.holds import HoldEnding, end_hold, open_holds, place_hold
from services.plant.core.tx import Tx
from services.plant.curing.evidence import counted_probes, tests_of, yard_probe
from services.plant.curing.specimen_sets import made_with, set_of
from services.plant.curing.tallies import maturity_at
from services.plant.mixes.calibrations import calibration_by_id, mix_and_rules
from services.plant.mixes.flags import flag_mix, pour_finding, review_flag, stands
from services.plant.mixes.margins import follow_margin
from services.store.tables.curing import Pour, PourTest
from services.store.tables.sensors import Probe

CONTRADICTION = "test_contradiction"


def maturity_to_compare(tx: Tx, row: PourTest, pour: Pour, probes: Sequence[Probe]) -> float:
    """The specimens' own, or else the weakest sensor's when the pour was as old as they were."""
    counted, air = counted_probes(probes), yard_probe(probes)
    if row.maturity is not None or pour.calibration_id is None or not counted:
        return row.maturity or 0.0
    age = SpecimenTest.model_validate(row.body).tested_at - made_with(tx, row).cast_at
    ms, (_, rules) = to_ms(pour.cast_at + age), mix_and_rules(tx, pour.calibration_id)
    in_air = maturity_at(tx, air, ms, rules) if air else 0
    return min(maturity_at(tx, probe, ms, rules) for probe in counted) + in_air


def hold_if_low(tx: Tx, row: PourTest, pour: Pour, probes: Sequence[Probe], mix: Mix) -> None:
    """`mix` has the margin as it stood before the test. A low result holds every pour that shares it."""
    test = SpecimenTest.model_validate(row.body)
    found = contradiction(test.results_mpa, test.basis, mix, maturity_to_compare(tx, row, pour, probes))
    if found is None:
        return
    for one in filter(stands, set_of(tx, row)):
        if one.contradicts_cube_mpa is None:
            one.contradicts_cube_mpa = found.safe_mpa
            tx.require(Pour, one.pour_id, "pour").contradicted = True
            advice = "Only tests count for this pour now, and an engineer must judge the pieces."
            place_hold(tx, CONTRADICTION, f"{pour_finding(one)} {advice}", pour_id=one.pour_id)
            tx.touch(pours=[one.pour_id])
    if found.flags_mix and pour.calibration_id:
        row.flags_mix = True
        flag_mix(tx, calibration_by_id(tx, pour.calibration_id), pour_finding(row))


def review_contradiction(tx: Tx, pour: Pour) -> None:
    """The sensors count again once no test stands against them. A hold stays."""
    pour.contradicted = any(
        stands(row) and row.contradicts_cube_mpa is not None for row in tests_of(tx, pour)
    )
    tx.touch(pours=[pour.id])


def strike(tx: Tx, row: PourTest, reason: str) -> None:
    """A voided test leaves the record, with the hold, the flag and the margin that it alone caused."""
    pour = tx.require(Pour, row.pour_id, "pour")
    row.void_in_doubt = False
    settle_as_corrected(tx, reason, test_id=row.id, kind=TEST_VOID)
    review_contradiction(tx, pour)
    if row.contradicts_cube_mpa is not None and not pour.contradicted:
        for hold in open_holds(tx, pour_id=pour.id):
            if hold.cause == CONTRADICTION and hold.id:
                end_hold(tx, hold.id, HoldEnding(reason=reason))
    if pour.calibration_id:
        calibration = calibration_by_id(tx, pour.calibration_id)
        review_flag(tx, calibration)
        follow_margin(tx, calibration.mix_id)
