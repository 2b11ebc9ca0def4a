from services.plant.curing.watch import alarm_curing_outside_calibration, alarm_silent_probes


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
    alarm_curing_outside_calibration(plant)
    assert pour.alarms == []
