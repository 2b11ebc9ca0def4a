from datetime import timedelta

import pytest

from domain.curing.reading import Reading, SetAside
from domain.errors import BadInput
from services.plant.curing.back_fill import plan_back_fill, write_back_fill
from services.plant.curing.readings import store_readings
from tests.support.curing import CAST, log, mix_a, real_log

CHANNELS = ["TC-A-1", "TC-A-2", "TC-A-3"]


@pytest.mark.parametrize("registered_first", [True, False])
def test_the_real_log_releases_between_24_3_and_24_7_hours(scene, cast, registered_first):
    scene.post("/mixes", mix_a().model_dump())
    other = cast(pieces=[])
    early = [reading for channel in CHANNELS for reading in real_log(channel, 24.3)]
    if not registered_first:
        other.send(early)
    pour = cast(CHANNELS, mix="mix-a", cast_at=CAST.isoformat())
    pour.send(early)
    assert 14.8 < pour.view["safe_cube_mpa"] < 15
    assert [sensor["readings"] for sensor in pour.view["sensors"]] == [730] * 3
    assert (pour.refused_for, pour.readiness) == (["strength_low"], "curing")
    pour.send([reading for channel in CHANNELS for reading in real_log(channel, 24.7)])
    assert (pour.refused_for, pour.readiness) == ([], "ready")


def test_the_deciding_reading_makes_the_piece_ready_in_its_own_transaction(scene, cast):
    pour = cast()
    pour.steady(18.67)
    assert scene.events("element.ready") == []
    pour.steady(1 / 6)
    assert [event["data"]["stage"] for event in scene.events("element.ready")] == ["demould"]


def test_late_readings_that_lower_the_maturity_withdraw_an_approval(scene, cast):
    pour = cast()
    readings = pour.steady(19)
    lift = pour.approve()
    pour.send([reading._replace(celsius=18.0) for reading in readings[6:30]])
    assert scene.get("lifts", lift)["status"] == "withdrawn"
    assert (pour.refused_for, pour.readiness) == (["strength_low"], "curing")


def test_readings_that_cannot_be_true_are_kept_once_with_their_reasons(scene, cast):
    pour = cast()
    [sensor] = pour.sensors
    readings = pour.run([20, -127, None, float("nan"), 140, 85, 20], minutes=5)
    flagged = [Reading(sensor, pour.clock.now, 21.0, why) for why in (SetAside.ERROR_FLAG, SetAside.NO_TIME)]
    assert pour.send(readings + flagged).model_dump() == {"stored": 0, "set_aside": 2}
    [view] = pour.view["sensors"]
    assert view["readings"] == 2
    assert view["set_aside"] == {
        "error_value": 3,
        "out_of_range": 1,
        "spike": 1,
        "error_flag": 1,
        "no_time": 1,
    }
    kept = scene.get("sensors", sensor)["set_aside"]
    assert {reading["value"] for reading in kept} == {"-127.0", "", "nan", "140.0", "21.0"}
    assert (pour.alarms, pour.holds) == (["faulty_readings"], [])


def test_a_reading_from_the_future_never_counts_even_when_sent_again_later(cast, clock):
    pour = cast()
    ahead = log([20] * 10, minutes=1, start=clock.now, sensor=pour.sensors[0])
    pour.send(ahead)
    clock.advance(hours=1)
    pour.send(ahead)
    [view] = pour.view["sensors"]
    assert (view["readings"], view["set_aside"], pour.alarms) == (3, {"future": 7}, ["clock_ahead"])


@pytest.mark.parametrize(
    ("cause", "temperatures"),
    [("overheating", [40, 45, 50, 55, 60, 65, 70, 71, 72]), ("frost", [8, 5, 2, -1, -2])],
)
def test_an_ended_hold_returns_only_with_a_new_reading_beyond_the_limit(cast, cause, temperatures):
    pour = cast()
    readings = pour.run(temperatures)
    assert pour.holds == [cause]
    assert "on_hold" in pour.refused_for
    pour.end_holds()
    pour.send([*readings, readings[0]._replace(time=readings[0].time + timedelta(minutes=1))])
    assert pour.holds == []
    pour.run(temperatures[-1:] * 2)
    assert pour.holds == [cause]


def test_a_pour_registered_after_it_overheated_is_held_at_once(cast):
    first = cast(pieces=[])
    first.run([40, 50, 60, 70, 75], minutes=20, sensors=["late"])
    assert cast(["late"], hours_ago=2).holds == ["overheating"]


def test_the_mean_temperature_counts_only_up_to_the_required_strength(cast):
    pour = cast()
    pour.steady(19)
    pour.run([20, 15, 10] + [5, 5.1] * 50, minutes=60)
    assert pour.refused_for == []
    assert pour.view["safe_cube_mpa"] is None


@pytest.mark.parametrize(
    ("celsius", "refused_for"), [(9.9, ["no_evidence"]), (10, []), (40.1, ["no_evidence"])]
)
def test_curing_outside_the_calibration_does_not_release(cast, celsius, refused_for):
    pour = cast()
    pour.steady(40, celsius)
    assert pour.refused_for == refused_for


def test_a_back_filled_log_restores_a_gap(scene, plant, cast, clock):
    pour = cast()
    pour.steady(5)
    clock.advance(hours=10)
    pour.steady(5)
    assert pour.view["safe_cube_mpa"] == pytest.approx(8, abs=1e-3)
    assert len(scene.get("pours", pour.id, "plot")["sensors"][0]["gaps"]) == 1
    whole = log([20] * 127, start=pour.cast_at - timedelta(hours=1))
    with plant.reading() as tx:
        plan = plan_back_fill(tx, pour.id, {pour.sensors[0]: whole})
    done = write_back_fill(plant, plan)
    assert done.model_dump(exclude={"log", "doubts"}) == {
        "stored": 59,
        "set_aside": 0,
        "repeated": 62,
        "outside_pour": 6,
    }
    assert pour.readiness == "ready"


@pytest.mark.parametrize(
    ("sensor", "hours_off", "words"),
    [("other", 0, "not in pour"), ("T", 2, "future"), ("T", -30, "no reading")],
)
def test_a_log_for_another_sensor_or_time_is_refused(plant, cast, clock, sensor, hours_off, words):
    pour = cast(["T"], pieces=[], hours_ago=1)
    readings = log([20] * 7, start=pour.cast_at + timedelta(hours=hours_off))
    with pytest.raises(BadInput, match=words), plant.reading() as tx:
        plan_back_fill(tx, pour.id, {sensor: readings})


def test_a_piece_that_the_sensors_cannot_release_is_not_decided_again_for_each_reading(plant, cast, clock):
    pour = cast()
    pour.steady(51, 8)
    clock.advance(minutes=1)
    with plant.transaction() as tx:
        store_readings(tx, [Reading(pour.sensors[0], clock.now, 8.0)])
        assert (tx.touched_pours, tx.touched_pieces) == (set(), set())
    assert pour.refused_for == ["no_evidence"]
