from datetime import UTC, datetime

import pytest

from domain.curing.evidence import CuringEvidence, SensorEvidence, SpecimenTest
from domain.curing.tally import Totals
from domain.doubts.doubt import Doubted, DoubtNote, in_the_way, is_strong_enough, what_to_ask
from domain.doubts.withholding import Stretch, joined, lost_in, with_worse_mean
from tests.support.curing import PLAIN_MIX

PIECE = DoubtNote(id=1, kind="added_piece", message="Added late.", question="Was it?")
TIME = DoubtNote(id=2, kind="cast_time", message="Long ago.", question="When?")


def showing(mpa):
    test = SpecimenTest(tested_at=datetime(2026, 6, 1, tzinfo=UTC), basis="cube", results_mpa=(mpa, 99))
    return CuringEvidence(pour="A", tests=(test,))


@pytest.mark.parametrize(
    ("trusted", "entered", "needs_b0", "notes"),
    [
        (15, 30, False, (PIECE,)),
        (14.9, 15, False, (PIECE, TIME)),
        (5, 14.9, False, (PIECE,)),
        (19, 20, True, (PIECE, TIME)),
        (5, 19, True, (PIECE,)),
    ],
)
def test_a_doubt_is_in_the_way_only_of_a_lift_that_lacks_just_its_part(trusted, entered, needs_b0, notes):
    doubted = Doubted(of_piece=(PIECE,), of_strength=(TIME,), as_entered=showing(entered))
    assert in_the_way(doubted, showing(trusted), 15, needs_b0=needs_b0) == notes


def test_no_evidence_is_never_enough():
    assert not is_strong_enough(None, 15, needs_b0=False)
    assert not is_strong_enough(CuringEvidence(pour="A"), 15, needs_b0=False)


@pytest.mark.parametrize(("mean_celsius", "enough"), [(20, True), (60, False)])
def test_sensors_are_enough_only_where_their_calibration_holds(mean_celsius, enough):
    sensor = SensorEvidence(id="T", maturity=1000, readings=50, mean_celsius=mean_celsius)
    curing = CuringEvidence(pour="A", calibration=PLAIN_MIX, sensors=(sensor,))
    assert is_strong_enough(curing, 15, needs_b0=False) is enough


def test_the_operator_is_told_what_to_ask_of_whom():
    assert what_to_ask(TIME) == "Long ago. Ask an engineer to settle doubt 2: When?"


def test_stretches_that_overlap_are_joined_and_keep_nothing():
    kept = Totals(5)
    given = [
        Stretch(30, 40, kept),
        Stretch(0, 10, kept),
        Stretch(5, 20),
        Stretch(6, 7),
        Stretch(20, 25),
        Stretch(27, 27),
    ]
    assert joined(given) == [Stretch(0, 20), Stretch(20, 25), Stretch(30, 40, kept)]


def test_one_stretch_that_is_doubted_twice_keeps_nothing():
    assert joined([Stretch(0, 10, Totals(5)), Stretch(0, 10)]) == [Stretch(0, 10)]


def test_what_was_earned_before_a_doubted_file_stays_unless_the_file_lowers_it():
    assert lost_in(Stretch(0, 1), Totals(9, 3)) == Totals(9, 3)
    assert lost_in(Stretch(0, 1, Totals(5, 1)), Totals(9, 3)) == Totals(4, 2)
    assert lost_in(Stretch(0, 1, Totals(5, 1)), Totals(5, 3)) == Totals()


@pytest.mark.parametrize(("trusted", "entered", "shown"), [(20, 5, 5), (5, 20, 5), (20, 30, 20)])
def test_curing_outside_the_calibration_is_never_withheld(trusted, entered, shown):
    sensors = [
        SensorEvidence(id="T", maturity=m, readings=9, mean_celsius=c)
        for m, c in ((1, trusted), (2, entered))
    ]
    found = with_worse_mean(*sensors, PLAIN_MIX)
    assert (found.maturity, found.mean_celsius) == (1, shown)
