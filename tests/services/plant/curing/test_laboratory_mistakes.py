from datetime import timedelta
from random import Random

import pytest
from sqlalchemy import delete, update

from services.plant.curing.specimens import judge_waiting_tests
from services.plant.mixes.curve_doubts import doubt_stored_curves
from services.store.tables.curing import PourTest
from services.store.tables.doubts import DoubtRow
from tests.support.lab import CURVE, confirm, record, void
from tests.support.scenes import BEAM, MIX, Scene

IN_DAYS = CURVE | {"points": [{"maturity": 1, "mpa": 21}, {"maturity": 7, "mpa": 40}], "margin": 0.2}


@pytest.fixture
def lab(api_as, plant):
    return Scene(api_as("lab"), plant)


def state(scene, pour):
    return pour.refused_for, pour.holds, bool(scene.get("mixes", pour.view["mix"])["flagged_for"])


HELD, SOUND = (["no_evidence", "on_hold"], ["test_contradiction"], True), ([], [], False)


@pytest.mark.parametrize("curve", [IN_DAYS, MIX | {"points": CURVE["points"]}], ids=["days", "hours as °C·h"])
def test_a_curve_in_the_wrong_unit_releases_nothing_until_it_is_confirmed(scene, cast, curve):
    (doubt,) = scene.post("/mixes", {"id": "m", **curve})["doubts"]
    pour = cast(mix="m")
    pour.steady(7 / 6)
    (again,) = scene.post("/mixes", {"id": "m", **curve, "max_celsius": 60})["doubts"]
    assert (doubt["kind"], again["kind"], pour.refused_for[-1]) == ("calibration", "calibration", "in_doubt")
    confirm(scene, again)
    assert pour.readiness == "ready"
    assert scene.post("/mixes", {"id": "m", **curve, "max_celsius": 65})["doubts"] == []


def test_another_mixs_results_are_doubted_and_withdrawing_the_curve_settles_that(scene):
    scene.post("/mixes", {"id": "m", **MIX})
    doubled = [point | {"mpa": 2 * point["mpa"]} for point in MIX["points"][1:]]
    assert (
        "earlier curve" in scene.post("/mixes", {"id": "m", **MIX, "points": doubled})["doubts"][0]["message"]
    )
    assert scene.post("/mixes/m/versions/2/withdraw", {"reason": "Of C50"}, 200)["doubts"] == []


def test_a_test_in_the_wrong_pour_is_doubted(scene, cast):
    pour = cast()
    pour.steady(1 / 3)
    assert [doubt["kind"] for doubt in record(scene, pour.id, 24.5, 25)["doubts"]] == ["test"]
    assert "in_doubt" in pour.refused_for
    assert void(scene, pour.id, 1)["doubts"] == scene.get("doubts", open=True)["items"] == []
    assert pour.refused_for == ["strength_low"]


def test_a_lost_decimal_mark_is_doubted_by_the_curve_and_the_sensors_go_on_counting(scene, cast):
    pour = cast(pieces=scene.pieces(BEAM | {"concrete": "C35/45"}))
    pour.steady(9)
    assert "curve" in record(scene, pour.id, 52, 53)["doubts"][0]["message"]
    assert (pour.view["safe_cube_mpa"], record(scene, pour.id, 8.2, 8.3)["number"]) == (
        pytest.approx(7.2, abs=1e-3),
        2,
    )
    assert (pour.view["safe_cube_mpa"], "in_doubt" in pour.refused_for or pour.readiness) == (8.2, "curing")
    pour.steady(10)
    assert (pour.readiness, pour.view["source"]) == ("ready", "sensors")


def test_with_no_sensor_and_no_mix_it_is_doubted_by_the_class_and_can_be_confirmed(scene, cast, lab):
    pour = cast(0, pieces=scene.pieces(BEAM | {"concrete": "C35/45"}), mix=None, hours_ago=16)
    (doubt,) = record(lab, pour.id, 81, 82)["doubts"]
    assert ("C35/45" in doubt["message"], "in_doubt" in pour.refused_for) == (True, True)
    lab.post(f"/doubts/{doubt['id']}/confirm", {"reason": "It is right"}, 403)
    confirm(scene, doubt)
    record(scene, pour.id, 20, 21, tested_at=(scene.now - timedelta(hours=4)).isoformat())
    assert (pour.readiness, scene.get("doubts", open=True)["items"]) == ("ready", [])


def test_a_result_in_kgf_is_doubted_when_the_pieces_are_added(scene, cast):
    pieces, pour = scene.pieces(), cast(0, pieces=[], mix=None, hours_ago=0)
    pour.clock.advance(hours=30)
    assert record(scene, pour.id, 120, 125)["doubts"] == []
    pour.post("elements", {"elements": pieces, "anchors_as_designed": True})
    assert (pour.view["safe_cube_mpa"], pour.view["tests"][0]["doubts"][0]["kind"]) == (None, "test")


def test_one_mistyped_specimen_holds_at_once_and_an_engineers_void_restores_all(scene, cast):
    pour = cast()
    pour.steady(25)
    assert "differ by more than half" in record(scene, pour.id, 2.5, 25)["doubts"][0]["message"]
    assert state(scene, pour)[1:] == HELD[1:]
    assert void(scene, pour.id, 1)["voided_by"] == "admin"
    assert (state(scene, pour), pour.alarms, pour.view["source"]) == (SOUND, [], "sensors")
    void(scene, pour.id, 1, 409)
    void(scene, pour.id, 2, 404)


@pytest.mark.parametrize(("by_lab", "results"), [(True, [2.5, 25]), (False, [2.5, 2.6])])
def test_any_other_void_of_a_low_test_waits_for_an_engineers_confirmation(scene, cast, lab, by_lab, results):
    pour = cast()
    pour.steady(25)
    record(scene, pour.id, *results)
    (doubt,) = void(lab if by_lab else scene, pour.id, 1)["doubts"]
    assert (doubt["kind"], state(scene, pour)[1:], pour.view["source"]) == ("test_void", HELD[1:], None)
    confirm(scene, doubt)
    assert state(scene, pour) == SOUND


def test_a_low_test_whose_void_is_in_doubt_is_not_escaped_by_a_later_cast_time(scene, cast, lab, clock):
    pour = cast()
    pour.steady(25)
    record(scene, pour.id, 2.5, 2.6)
    void(lab, pour.id, 1)
    clock.advance(minutes=5)
    refusal = pour.post("correct", {"reason": "Cast just now", "cast_at": clock.now.isoformat()}, 409)
    assert "when test 1 was made" in refusal["detail"]
    assert state(scene, pour)[1:] == HELD[1:]


def test_a_later_test_that_agrees_settles_a_void_but_the_laboratory_alone_ends_no_hold(scene, cast, lab):
    pour = cast()
    pour.steady(25)
    record(lab, pour.id, 2.5, 2.6)
    void(lab, pour.id, 1)
    record(scene, pour.id, 25, 26)  # The same specimens, typed again.
    pour.steady(1)
    record(lab, pour.id, 26, 27)
    record(scene, pour.id, 60, 61)  # In doubt itself.
    assert state(scene, pour)[1:] == HELD[1:]
    record(scene, pour.id, 26.5, 27)
    assert state(scene, pour) == SOUND


def test_one_void_does_not_undo_what_another_low_test_found(scene, cast):
    pour = cast()
    pour.steady(25)
    record(scene, pour.id, 17, 18)
    record(scene, pour.id, 2.5, 25)
    void(scene, pour.id, 2)
    assert state(scene, pour)[1:] == HELD[1:]
    assert "17.0 MPa" in scene.get("mixes", pour.view["mix"])["flagged_for"]


def test_voiding_a_low_test_does_not_bring_an_earlier_one_back_without_a_doubt(scene, cast, lab, clock):
    pour = cast(0, mix=None, hours_ago=20)
    record(lab, pour.id, 18, 19)
    clock.advance(hours=1)
    record(lab, pour.id, 12, 13)
    (doubt,) = void(lab, pour.id, 2)["doubts"]
    assert pour.view["safe_cube_mpa"] == 12
    confirm(scene, doubt)
    assert pour.view["safe_cube_mpa"] == 18


def test_a_lift_that_rested_on_a_voided_test_is_listed_and_its_piece_held(scene, cast):
    pour = cast(0, mix=None, hours_ago=20)
    record(scene, pour.id, 21, 22)
    pour.demould()
    assert [lift["element"] for lift in void(scene, pour.id, 1)["wrong_lifts"]] == pour.pieces
    assert pour.readiness == "held"


def test_entries_stored_before_doubts_are_judged_unless_the_pour_is_stripped(scene, cast, plant):
    scene.post("/mixes", {"id": "m", **IN_DAYS})
    stripped, in_mould = (cast(0, mix=None, hours_ago=20) for _ in range(2))
    for pour in (stripped, in_mould):
        confirm(scene, *record(scene, pour.id, 81, 82)["doubts"])
    stripped.demould()
    with plant.transaction() as tx:
        tx.db.exec(update(PourTest).values(judged=None))
        tx.db.exec(delete(DoubtRow))
    for _ in range(2):
        judge_waiting_tests(plant)
        doubt_stored_curves(plant)
    found = [(doubt["kind"], doubt["pour"]) for doubt in scene.get("doubts")["items"]]
    assert found == [("calibration", None), ("test", in_mould.id)]


@pytest.mark.parametrize("seed", range(6))
def test_a_wrong_test_and_its_correction_end_as_the_right_test_would(scene, cast, lab, seed):
    draw, (right, wrong) = Random(seed), (cast(), cast())
    hours = draw.randint(12, 24)
    right.steady(hours, sensors=right.sensors + wrong.sensors)
    results = [round(hours * draw.uniform(0.7, 1.3), 1) for _ in range(2)]
    slips = [(0.1, 0.1), (0.1, 1), (2.5, 2.5), (1, 3), (0.6, 0.6), (1.3, 1.3)][seed]
    record(lab, wrong.id, *(round(mpa * times, 1) for mpa, times in zip(results, slips, strict=True)))
    for doubt in void(draw.choice([lab, scene]), wrong.id, 1)["doubts"]:
        confirm(scene, doubt)
    for pour in (right, wrong):
        record(lab, pour.id, *results)
    assert state(scene, wrong) == state(scene, right)
    assert wrong.view["safe_cube_mpa"] == right.view["safe_cube_mpa"]


def test_correcting_the_cast_time_judges_a_test_again(scene, cast):
    pour = cast(0, mix=None, hours_ago=20)
    record(scene, pour.id, 21, 22)
    cast_at = (scene.now - timedelta(hours=2)).isoformat()
    pour.post("correct", {"cast_at": cast_at, "reason": "The wrong day"})
    assert ("in_doubt" in pour.refused_for, pour.view["safe_cube_mpa"]) == (True, None)
