"""Doubts, scrap, beds and the clock at the gate. Evidence that names none of them is decided as ever."""

from datetime import timedelta

import pytest

from domain.curing.evidence import CuringEvidence
from domain.doubts.doubt import Doubted, DoubtNote
from domain.gate.evidence import Evidence
from tests.domain.gate.test_decision import LOW, NAN, NOW, PIECE, cubes, said

NOTE = DoubtNote(id=7, kind="test", message="52 MPa is too much.", question="Is it 5.2?")
ASK = "in_doubt: 52 MPa is too much. Ask an engineer to settle doubt 7: Is it 5.2?"


@pytest.mark.parametrize(
    ("believed", "entered", "words"),
    [(14.9, 15, [ASK]), (15, 52, []), (14, 14.9, [LOW.format("14.0", "15.0")])],
)
def test_a_doubt_is_the_reason_only_where_it_withholds_what_the_lift_lacks(believed, entered, words):
    doubted = Doubted(of_strength=[NOTE], as_entered=cubes(entered))
    assert said(piece={"curing": cubes(believed), "doubted": doubted}) == words


def test_a_doubt_is_weighed_with_the_margin_that_the_lift_takes():
    doubted = Doubted(of_strength=[NOTE], as_entered=cubes(52))
    assert said(piece={"curing": cubes(19.2), "doubted": doubted}, stage={"needs_b0": True}) == [ASK]


def test_a_doubt_of_the_piece_refuses_however_strong_its_pour():
    assert said(piece={"curing": cubes(52), "doubted": Doubted(of_piece=[NOTE])}) == [ASK]


@pytest.mark.parametrize("stage", ["demould", "yard", "turn", "site"])
def test_scrap_leaves_its_mould_and_moves_in_the_yard_only(stage):
    words = said(request={"stage": stage}, piece={"scrapped": True, "demoulded": stage != "demould"})
    refusal = "scrapped: The piece is scrapped. It may only be taken out of its mould and moved in the yard."
    assert words == [refusal] * (stage in ("turn", "site"))


def test_a_design_that_awaits_its_check_does_not_count():
    assert said(piece={"design_awaited": "Being checked."}) == ["no_design: Being checked."]


def test_saying_tilting_table_is_not_enough_on_a_bed_that_does_not_tilt():
    tilted = {"request": {"tilting_table": True}, "stage": {"tilting_table": True}}
    assert said(piece={"fixed_bed": "4"}, **tilted) == [
        "equipment: The design needs a tilting table, and bed 4 does not tilt. Ask the engineer."
    ]
    assert said(piece={"fixed_bed": "4", "demoulded": True}, **tilted) == [
        "stage_order: The piece is already out of its mould."
    ]


def test_a_clock_over_ten_minutes_behind_the_record_refuses():
    assert said(recorded_time=NOW + timedelta(minutes=10)) == []
    assert said(recorded_time=NOW + timedelta(minutes=10, seconds=1), time_zone="America/Chicago") == [
        "clock_wrong: The server's clock shows 2026-06-01 17:00, but the record has entries from "
        "2026-06-01 17:10. An admin must set the clock, or confirm it under Settings."
    ]


def test_evidence_of_the_first_release_names_the_first_rules():
    stored = {"piece": PIECE.model_dump(), "open_lift": None, "devices": [], "time_zone": "UTC"}
    assert Evidence.model_validate(stored).rules_version == 1


def test_a_doubt_that_withholds_all_the_evidence_still_refuses():
    doubted = Doubted(of_strength=[NOTE], as_entered=cubes(52))
    assert said(piece={"curing": None, "doubted": doubted}) != []
    assert said(piece={"curing": CuringEvidence(pour="1"), "doubted": doubted}) == [ASK]
    assert said(piece={"doubted": doubted}, stage={"required_cube_mpa": NAN}) != []
