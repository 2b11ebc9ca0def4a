"""Tests of specimens cured with a pour, and what follows when one contradicts the sensors."""

from sqlmodel import col, select

from domain.concrete import class_strength
from domain.curing.evidence import SpecimenTest
from domain.curing.reading import to_ms
from domain.errors import BadInput
from domain.rounding import rounded_down, rounded_up
from domain.times import refuse_future
from services.plant.attention.holds import place_hold
from services.plant.core.tx import Tx
from services.plant.curing.evidence import counted_probes, tests_of, yard_probe
from services.plant.curing.tallies import maturity_at, probes_of
from services.plant.mixes.calibrations import calibration_by_id, mix_and_rules
from services.plant.mixes.register import flag_mix
from services.store.tables.curing import Pour, PourTest
from services.store.tables.orders import DesignRow, Piece

MOST_TIMES_THE_CLASS = 3


def record_test(tx: Tx, pour_id: str, test: SpecimenTest) -> PourTest:
    pour = tx.require(Pour, pour_id, "pour")
    refuse_future(test.tested_at, tx.now, "tested_at")
    if test.tested_at <= pour.cast_at:
        raise BadInput(f"must be after the casting, at {pour.cast_at.isoformat()}", field="tested_at")
    _refuse_wrong_unit(tx, pour_id, test)
    row = PourTest(pour_id=pour.id, body=test.model_dump(mode="json"), entered_at=tx.now, entered_by=tx.by)
    pour.last_tested_at = max(test.tested_at, pour.last_tested_at or test.tested_at)
    tx.db.add(row)
    tx.emit("pour.tested", pour.id, pour=pour.id, **row.body)
    compare_tests_with_sensors(tx, pour)
    tx.touch(pours=[pour.id])
    return row


def _refuse_wrong_unit(tx: Tx, pour_id: str, test: SpecimenTest) -> None:
    """A press may show kgf/cm² or kN, which read as ten times the strength or more."""
    lines = select(DesignRow.line).join(Piece, col(Piece.built_design_id) == DesignRow.id)
    # A line with an open question may hold a stand-in for its class.
    classes = {
        line["concrete"]
        for line in tx.db.exec(lines.where(Piece.pour_id == pour_id))
        if not line.get("question")
    }
    strongest = max(classes, key=lambda name: class_strength(name).cube_mpa, default=None)
    if strongest and test.cube_mpa > MOST_TIMES_THE_CLASS * class_strength(strongest).cube_mpa:
        message = (
            f"is over {MOST_TIMES_THE_CLASS} times the strength of {strongest}: give MPa, not kgf/cm² or kN"
        )
        raise BadInput(message, field="results_mpa")


def compare_tests_with_sensors(tx: Tx, pour: Pour) -> None:
    """Run whenever either side changes. A contradiction, once found, stands for ever."""
    probes = probes_of(tx, pour.id)
    counted, air = counted_probes(probes), yard_probe(probes)
    if pour.calibration_id is None or not counted:
        return
    mix, rules = mix_and_rules(tx, pour.calibration_id)
    for row in tests_of(tx, pour):
        if row.contradicts_cube_mpa is not None:
            continue
        test = SpecimenTest.model_validate(row.body)
        ms = to_ms(test.tested_at)
        maturity = min(maturity_at(tx, probe, ms, rules) for probe in counted)
        safe_mpa = mix.safe_cube_mpa(maturity + (maturity_at(tx, air, ms, rules) if air else 0))
        if test.cube_mpa < round(safe_mpa, 9):
            row.contradicts_cube_mpa, pour.contradicted = safe_mpa, True
            finding = (
                f"A test of pour {pour.id} gave {rounded_down(test.cube_mpa):.1f} MPa (cube) when the "
                f"sensors showed a safe {rounded_up(safe_mpa):.1f} MPa."
            )
            advice = "Only tests count for this pour now, and an engineer must judge the pieces."
            place_hold(tx, "test_contradiction", f"{finding} {advice}", pour_id=pour.id)
            flag_mix(tx, calibration_by_id(tx, pour.calibration_id), finding)
            tx.touch(pours=[pour.id])
