"""One ordinary mistake gives no approval. The beam needs 15 MPa, and earns 0.8 MPa an hour at 20 °C."""

from datetime import timedelta

import pytest

from domain.errors import Conflict
from services.plant.curing import back_fill
from services.plant.curing.watch import alarm_stuck_probes, recover_from_wrong_clock
from services.plant.upkeep.verification import verify
from tests.support.curing import log
from tests.support.mistakes import (
    WHY,
    as_on_pages,
    confirm,
    correct,
    doubts,
    kinds,
    strength,
    upload,
    wobbling,
)


@pytest.fixture(autouse=True)
def the_record_verifies(plant):
    yield
    with plant.reading() as tx:
        assert verify(tx).faults == []


@pytest.mark.parametrize("hours_ago", [23.5, 24.5])
@pytest.mark.parametrize("demoulded", [True, False])
def test_yesterdays_date_earns_nothing_and_yesterdays_pour_keeps_its_strength(cast, hours_ago, demoulded):
    monday = cast(["T"])
    monday.steady(24)
    if demoulded:
        monday.demould()
    tuesday = cast(["T"], hours_ago=hours_ago)
    assert (kinds(tuesday), tuesday.refused_for, strength(tuesday)) == (["cast_time"], ["in_doubt"], 0)
    assert "pour " + monday.id in tuesday.gate["reasons"][0]["message"]
    assert strength(monday) == pytest.approx(19.2, abs=0.15)
    tuesday.steady(10)
    assert (strength(tuesday), strength(monday)) == (8, pytest.approx(19.2, abs=0.15))


def test_confirming_an_old_time_holds_the_piece_that_was_lifted_on_those_readings(scene, cast):
    monday = cast(["T"])
    monday.steady(24)
    monday.demould()
    tuesday = cast(["T"], hours_ago=20)
    [answer] = confirm(tuesday)
    assert [(one["element"], one["reasons"][0]["code"]) for one in answer["wrong_lifts"]] == [
        (monday.pieces[0], "strength_low")
    ]
    assert (tuesday.refused_for, monday.readiness) == ([], "held")
    scene.post(f"/doubts/{answer['id']}/confirm", WHY, 409)


def test_a_typed_time_stops_a_lift_only_while_it_is_what_the_lift_lacks(scene, cast):
    as_on_pages(scene)
    cast(0, pieces=[]).steady(7, sensors=["T"])
    pour = cast(["T"], hours_ago=7)
    pour.steady(11)
    assert (pour.refused_for, [d["stops_lift"] for d in doubts(pour)]) == (["strength_low"], [False])
    pour.steady(1)
    assert (pour.refused_for, [d["stops_lift"] for d in doubts(pour)]) == (["in_doubt"], [True])
    assert scene.refusal(scene.lift_request(pour.pieces[0])) == ["in_doubt"]
    pour.steady(6.5)
    assert pour.readiness == "curing"
    pour.steady(0.5)
    assert (pour.readiness, doubts(pour), strength(pour)) == ("ready", [], 15.2)
    told = [event["type"].rpartition(".")[2] for event in scene.events("doubt.")]
    assert told == ["raised", "stops_lift", "closed"]


def test_a_program_is_believed_and_may_reuse_a_probe_whose_pour_was_strong_enough(cast):
    first = cast(["T"])
    first.steady(44)
    second = cast(["T"], hours_ago=22)
    assert (kinds(second), second.refused_for, first.refused_for) == ([], [], [])
    assert second.alarms == ["reused_early"]


def test_the_next_beds_probe_earns_for_neither_pour_until_it_is_settled(cast):
    bed = cast(["T"])
    bed.steady(6)
    wrong = cast(["T", "own"])
    wrong.steady(20)
    assert (bed.refused_for, wrong.refused_for) == (["in_doubt"], ["in_doubt"])
    assert (strength(bed), strength(wrong), doubts(bed)) == (4.8, 0, doubts(wrong))
    correct(wrong, remove_sensors=["T"])
    assert (strength(bed), strength(wrong), doubts(bed), bed.alarms) == (20.8, 16, [], [])
    assert (bed.readiness, wrong.readiness) == ("ready", "ready")


def test_a_probe_that_really_moved_is_confirmed_and_one_taken_off_needs_no_word(cast):
    bed = cast(["T", "U"])
    bed.steady(3)
    bed.post("sensors/U/take-off", {})
    new = cast(["T", "U"])
    new.steady(20)
    assert [answer["sensor"] for answer in confirm(new)] == ["T"]
    assert (new.refused_for, bed.refused_for) == ([], ["strength_low"])


def test_heat_in_the_doubted_part_holds_the_pour_at_once(scene, cast):
    as_on_pages(scene)
    cast(0, pieces=[]).run([40, 50, 60, 70, 75, 70, 60, 50], minutes=20, sensors=["T"])
    assert cast(["T"], hours_ago=3).holds == ["overheating"]


def test_a_piece_added_to_an_old_pour_is_refused_alone_until_it_is_confirmed(scene, cast):
    pour = cast()
    [soon], [late] = scene.pieces(), scene.pieces()
    pour.steady(1)
    assert pour.post("elements", {"elements": [soon], "anchors_as_designed": True})["doubts"] == []
    pour.steady(24)
    answer = pour.post("elements", {"elements": [late], "anchors_as_designed": True})
    assert [(doubt["element"], doubt["stops_lift"]) for doubt in answer["doubts"]] == [(late, True)]
    assert (pour.refused_for, scene.refusal(scene.lift_request(late))) == ([], ["in_doubt"])
    confirm(pour)
    scene.post("/lifts", scene.lift_request(late))


def test_an_air_sensor_earns_nothing_as_the_concretes(cast):
    named, stripped = cast(["box/air"]), cast()
    named.steady(20, sensors=["box/air", *stripped.sensors])
    stripped.demould()
    stripped.post("yard-sensor", {"sensor": "yard"})
    stripped.steady(1, sensors=["yard"])
    used = cast(["yard"])
    used.steady(20)
    for pour in (named, used):
        assert (kinds(pour), pour.refused_for) == (["air_sensor"], ["in_doubt"])
    correct(used, remove_sensors=["yard"], add_sensors=["right"])
    assert strength(stripped) == pytest.approx(0.8 * 41, abs=0.15)


def test_a_first_sensor_that_is_typed_in_a_day_late_brings_no_past_with_it(scene, cast):
    as_on_pages(scene)
    pour = cast(0)
    pour.steady(24, sensors=["hall"])
    pour.post("sensors", {"sensors": ["hall"]})
    assert (kinds(pour), pour.refused_for) == (["late_sensor"], ["in_doubt"])


def test_a_typed_time_is_doubted_though_the_sensors_follow_later(scene, cast):
    as_on_pages(scene)
    cast(0, pieces=[]).steady(24, sensors=["hall"])
    pour = cast(0, hours_ago=24)
    pour.post("sensors", {"sensors": ["hall"]})
    assert (kinds(pour), pour.refused_for) == (["cast_time"], ["in_doubt"])


def test_a_sensor_added_to_the_wrong_pour_takes_nothing_from_its_own(cast):
    own = cast(["T"])
    own.steady(2)
    wrong = cast(["U"])
    own.steady(20, sensors=["T", "U"])
    own.demould()
    wrong.post("sensors", {"sensors": ["T"]})
    assert (kinds(wrong), strength(own)) == (["late_sensor"], pytest.approx(17.6, abs=0.15))


def test_a_former_probe_is_confirmed_once_as_the_yards_sensor(scene, cast):
    as_on_pages(scene)
    first, second, old = cast(), cast(), cast(["T"])
    first.steady(20, sensors=first.sensors + second.sensors)
    old.post("sensors/T/take-off", {})
    for pour, doubted in ((first, ["yard_sensor"]), (second, [])):
        pour.demould()
        pour.post("yard-sensor", {"sensor": "T"})
        raised = doubts(pour, open=False) + doubts(pour)
        assert [doubt["kind"] for doubt in raised] == doubted
        for doubt in raised:
            scene.post(f"/doubts/{doubt['id']}/confirm", WHY, 200)


def test_the_next_beds_file_is_doubted_when_it_is_uploaded_a_second_time(cast, clock):
    warm, cold, file = cast(), cast(), [25 + n / 20 for n in range(121)]
    clock.advance(hours=20)
    assert upload(warm, file).doubts == []
    upload(cold, file)
    assert (warm.refused_for, cold.refused_for, kinds(cold)) == ([], ["in_doubt"], ["copied_file"])


@pytest.mark.parametrize("hours_at_once", [1, 14])
def test_a_frozen_gateway_raises_an_alarm_and_its_whole_stretch_is_withheld(
    plant, scene, cast, clock, hours_at_once
):
    pour = cast()
    pour.run(wobbling(2, 30))
    clock.advance(minutes=10)
    for _ in range(14 // hours_at_once):
        pour.steady(hours_at_once, 30)
    alarm_stuck_probes(plant)
    assert (kinds(pour), pour.refused_for, pour.alarms) == (["frozen"], ["in_doubt"], ["stuck"])
    assert strength(pour) == 0
    address = f"/doubts/{doubts(pour)[0]['id']}/set-aside"
    assert "still sending" in scene.post(address, WHY, 409)["detail"]
    clock.advance(minutes=10)
    pour.run(wobbling(4, 30))
    alarm_stuck_probes(plant)
    assert (strength(pour), pour.alarms) == (pytest.approx(7.4, abs=0.01), [])
    scene.post(address, WHY, 200)
    assert (kinds(pour), pour.refused_for) == ([], ["strength_low"])
    assert upload(pour, wobbling(20, 30)).doubts == []
    assert pour.refused_for == []


def test_a_freeze_is_found_though_its_readings_come_backwards_and_a_take_off_frees_none_of_it(cast, clock):
    pour = cast()
    readings = log([28, 29] + [30] * 90, start=clock.now, sensor=pour.sensors[0])
    clock.now = readings[-1].time
    for start in range(80, -1, -20):
        pour.send(readings[start : start + 20])
    assert pour.refused_for == ["in_doubt"]
    pour.post(f"sensors/{pour.sensors[0]}/take-off", {"at": (pour.cast_at + timedelta(hours=5)).isoformat()})
    assert pour.view["sensors"][0]["maturity"] < 10


def test_a_late_reading_of_another_value_frees_none_of_a_freeze(cast, clock):
    pour = cast()
    pour.run([28, 29] + [30] * 150)
    withheld = pour.view["sensors"][0]["maturity"]
    pour.send(log([30.5], start=clock.now - timedelta(hours=3, minutes=1), sensor=pour.sensors[0]))
    assert (kinds(pour), pour.view["sensors"][0]["maturity"]) == (["frozen"], withheld)


def test_the_wrong_logger_file_adds_nothing_and_can_be_voided(cast, clock):
    pour = cast()
    pour.run(wobbling(8, 15))
    clock.advance(hours=12)
    [doubt] = upload(pour, wobbling(20, 30), start=pour.cast_at).doubts
    assert (doubt.kind, pour.refused_for, strength(pour)) == ("log_file", ["in_doubt"], 4.8)
    pour.post("logs/1/void", WHY)
    pour.post("logs/1/void", WHY, 409)
    assert upload(pour, wobbling(20, 15)).doubts == []
    assert (kinds(pour), strength(pour)) == ([], 12)


@pytest.mark.parametrize("hours_again", [20, 22])
def test_the_wrong_file_sent_twice_does_not_count_once_the_first_is_void(cast, clock, hours_again):
    pour = cast()
    pour.run(wobbling(8, 15))
    clock.advance(hours=14)
    upload(pour, wobbling(20, 30))
    upload(pour, wobbling(hours_again, 30))
    pour.post("logs/1/void", WHY)
    assert (kinds(pour), pour.refused_for) == (["log_file"], ["in_doubt"])
    pour.post("logs/2/void", WHY)
    assert (kinds(pour), strength(pour)) == ([], 4.8)


def test_a_doubted_logger_file_earns_nothing_for_a_later_pour_that_counts_its_time(cast, clock):
    first = cast(["T"], pieces=[])
    first.run(wobbling(2, 15))
    clock.advance(hours=28)
    upload(first, wobbling(30, 30))
    second = cast(["T"], hours_ago=20)
    assert (kinds(second), second.refused_for) == (["log_file"], ["in_doubt"])


def test_the_right_file_contradicts_the_wrong_one_until_that_is_void(cast, clock):
    pour = cast()
    clock.advance(hours=20)
    upload(pour, wobbling(20, 30))
    pour.demould()
    assert upload(pour, wobbling(20, 15)).doubts
    answer = pour.post("logs/1/void", WHY)
    assert [lift["element"] for lift in answer["wrong_lifts"]] == pour.pieces
    assert (kinds(pour), strength(pour)) == ([], 12)


def test_voiding_a_file_keeps_what_the_sensor_or_another_file_gave(cast, clock):
    pour = cast()
    pour.run(wobbling(6))
    clock.advance(hours=14)
    upload(pour, wobbling(20))
    upload(pour, wobbling(10))
    assert pour.post("logs/1/void", WHY)["safe_cube_mpa"] == pytest.approx(8, abs=0.01)
    assert pour.post("logs/2/void", WHY)["safe_cube_mpa"] == pytest.approx(4.8, abs=0.01)


def test_a_long_file_earns_nothing_until_its_last_step_is_stored(cast, clock, monkeypatch):
    pour, file = cast(), wobbling(200)
    clock.advance(hours=20)

    def cut_off(*_):
        raise Conflict("the power went")

    with monkeypatch.context() as patch:
        patch.setattr(back_fill, "_finish", cut_off)
        with pytest.raises(Conflict):
            upload(pour, file, minutes=1)
    assert (pour.view["sensors"][0]["readings"], pour.refused_for) == (1201, ["in_doubt"])
    done = upload(pour, file, minutes=1)
    assert (done.stored, done.repeated, done.doubts, pour.readiness) == (0, 1201, [], "ready")


def test_readings_set_aside_under_a_slow_clock_come_back(plant, cast, clock):
    pour = cast()
    pour.steady(10)
    for hour in range(9):
        true = pour.cast_at + timedelta(hours=11 + hour)
        clock.now = true - timedelta(hours=3)
        pour.send(log([20] * 6, start=true - timedelta(minutes=50), sensor=pour.sensors[0]))
    clock.now = true
    recover_from_wrong_clock(plant)
    assert (strength(pour), pour.view["sensors"][0]["set_aside"], pour.alarms) == (15.2, {}, [])


@pytest.mark.parametrize(("sensors_clock_put_back", "mpa"), [(False, 8), (True, 0)])
def test_stamps_that_go_straight_on_show_that_the_slow_clock_was_the_servers(
    cast, clock, sensors_clock_put_back, mpa
):
    pour, sensor = cast(["T"]), "T"
    pour.send(log([20] * 60, start=clock.now + timedelta(hours=3), sensor=sensor))
    clock.advance(hours=13)
    stamps = 7 if sensors_clock_put_back else 1
    pour.send(log([21] * stamps, start=clock.now - timedelta(minutes=10 * (stamps - 1)), sensor=sensor))
    assert strength(pour) == pytest.approx(mpa, abs=0.01)


def test_readings_stamped_by_a_fast_clock_give_no_credit(plant, scene, cast, clock):
    hall, today = cast(0), clock.now
    clock.advance(days=400)
    scene.test(hall.id, 25)
    hall.steady(24, sensors=["T"])
    clock.now = today
    scene.api.post("/clock/confirm", json=WHY)
    pour = cast(["T"])
    assert strength(pour) == strength(hall) == 0
    recover_from_wrong_clock(plant)
    assert pour.view["sensors"][0]["set_aside"] == {"future": 145}
