from datetime import timedelta

from services.plant.curing.watch import (
    alarm_curing_outside_calibration,
    alarm_silent_probes,
    alarm_stuck_probes,
)
from tests.support.curing import log, real_log
from tests.support.mistakes import confirm


def alarms_by_sensor(scene):
    return {(alarm["sensor"], alarm["kind"]) for alarm in scene.get("alarms", open=True)["items"]}


def test_mute_silent_and_dead_probes_each_raise_one_alarm_that_clears_when_they_return(scene, plant, cast):
    pour = cast(["good", "mute", "silent", "dead"], pieces=[])
    pour.steady(0.5, sensors=["silent", "dead"])
    alarm_silent_probes(plant)
    assert pour.alarms == []
    pour.steady(1, -127, sensors=["dead"])
    pour.steady(0.17, sensors=["good"])
    for _ in range(2):
        alarm_silent_probes(plant)
    faulty = {("dead", "faulty_readings")}
    assert alarms_by_sensor(scene) == {(name, name) for name in ("mute", "silent", "dead")} | faulty
    assert len(scene.events("sensor.alarm")) == 4
    pour.steady(0.17)
    assert alarms_by_sensor(scene) == faulty
    pour.clock.advance(minutes=61)
    alarm_silent_probes(plant)
    assert pour.alarms.count("silent") == 4


def test_strength_stays_when_a_sensor_falls_silent_and_stripping_silences_the_alarm(plant, cast, clock):
    waiting, stripped = cast(["a"]), cast(["b"])
    waiting.steady(20, sensors=["a", "b"])
    stripped.demould()
    stripped.steady(2, -127)
    alarm_silent_probes(plant)
    assert (alarms_by_sensor(waiting.scene), waiting.refused_for) == ({("a", "silent")}, [])


def test_an_acknowledged_alarm_is_not_raised_again_for_twelve_hours(scene, cast):
    pour = cast(pieces=[])
    pour.run([20, 999, 20])
    [alarm] = scene.get("alarms", pour=pour.id)["items"]
    assert scene.post(f"/alarms/{alarm['id']}/acknowledge", status=200)["acknowledged_by"] == "admin"
    pour.steady(11, 999)
    assert pour.alarms == []
    pour.steady(2, 999)
    assert pour.alarms == ["faulty_readings"]


def test_curing_outside_the_calibration_raises_an_alarm_until_a_test_releases(scene, plant, cast):
    pour = cast()
    pour.steady(6, 7)
    alarm_curing_outside_calibration(plant)
    assert pour.alarms == []
    pour.steady(7, 7)
    alarm_curing_outside_calibration(plant)
    assert pour.alarms == ["outside_calibration"]
    scene.test(pour.id, 16)
    confirm(pour)
    alarm_curing_outside_calibration(plant)
    assert pour.alarms == []


def cure(pour, **temperatures):
    """Each sensor's own temperatures, ten minutes apart from now on."""
    start = pour.clock.now
    for sensor, course in temperatures.items():
        pour.clock.now = start
        pour.run(course, sensors=[sensor])
    alarm_stuck_probes(pour.scene.plant)


def test_a_stuck_probe_raises_an_alarm_and_no_more_until_it_moves(scene, cast):
    pour = cast(["stuck", "sound"])
    cure(pour, stuck=[20] * 121, sound=[20 + n / 20 for n in range(121)])
    [alarm] = scene.get("alarms", open=True)["items"]
    assert (alarm["kind"], alarm["sensor"], alarm["pour"]) == ("stuck", "stuck", pour.id)
    assert "exactly 20 °C for 6 hours or more" in alarm["message"]
    assert (pour.refused_for, pour.holds) == ([], [])
    assert [sensor["readings"] for sensor in pour.view["sensors"]] == [121, 121]
    pour.clock.advance(minutes=10)
    cure(pour, stuck=[20.1], sound=[26])
    assert pour.alarms == []


def test_a_lone_probe_is_called_stuck_and_one_that_moved_within_the_hour_is_not(scene, cast):
    lone, _ = cast(["lone"]), cast(["flickering"])
    cure(lone, lone=[20] * 145, flickering=[20.1 if n % 6 == 2 else 20 for n in range(145)])
    assert (alarms_by_sensor(scene), lone.refused_for) == ({("lone", "stuck")}, [])


def test_a_stuck_probe_is_no_alarm_once_it_is_discounted_or_its_pour_is_stripped(plant, cast):
    first, second = cast(["a", "b"]), cast(["c", "d"])
    still, warming = [20] * 121, [20 + n / 20 for n in range(121)]
    cure(first, a=still, b=warming, c=still, d=warming)
    assert first.alarms == ["stuck", "stuck"]
    first.post("sensors/a/discount", {"reason": "Logger froze"})
    second.demould()
    alarm_stuck_probes(plant)
    assert first.alarms == []


def test_of_the_real_log_only_a_channel_that_is_frozen_is_called_stuck(scene, plant, cast, clock):
    channels = [f"TC-{cube}-{n}" for cube in "ABC" for n in range(1, 5)]
    pour = cast([*channels, "coarse", "frozen"], pieces=[])
    readings = [one for channel in channels for one in real_log(channel, start=pour.cast_at)]
    readings += [
        one._replace(sensor="coarse", celsius=round(one.celsius, 1))
        for one in real_log("TC-B-2", start=pour.cast_at)
        if one.celsius
    ]
    live = [reading.celsius for reading in real_log("TC-A-1")]
    readings += log(
        live[:300] + live[300:301] * (len(live) - 300), minutes=2, start=pour.cast_at, sensor="frozen"
    )
    for _ in range(17):
        start, clock.now = clock.now, clock.now + timedelta(hours=10)
        pour.send([reading for reading in readings if start <= reading.time < clock.now])
        alarm_stuck_probes(plant)
    assert [alarm["sensor"] for alarm in scene.get("alarms")["items"] if alarm["kind"] == "stuck"] == [
        "frozen"
    ]
