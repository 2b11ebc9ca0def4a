"""The alarm `late`, and a bed turning ready. The mix has 15 MPa after 18.75 h at 20 °C."""

from tests.support.scenes import BEAM


def test_a_late_pour_is_told_once_and_only_from_four_hours_on(hall, scene):
    hall.bed()
    pour = hall.pour(strip_in_h=14)["id"]
    hall.cure(3.5)
    assert hall.late() == []
    hall.cure(0.5)
    (message,) = hall.late()
    assert f"Pour {pour} on B1 is late. It was to be stripped by 20:00 on 1 Jun 2026." in message
    hall.cure(1)
    assert hall.late() == [message]
    assert [event["subject"] for event in scene.events("sensor.alarm")] == [pour]
    assert scene.get("beds", "B1")["state"] == "late"


def test_a_pour_is_not_late_while_its_earliest_forecast_meets_the_plan(hall):
    """At 4 h the range starts a tenth of the 14.75 h to go before the forecast: at 17.3 h."""
    hall.bed()
    hall.bed("B2")
    hall.pour(strip_in_h=17.6)
    late = hall.pour("B2", strip_in_h=17)
    hall.cure(4, "B1-T", "B2-T")
    assert [message.split()[1] for message in hall.late()] == [late["id"]]


def test_the_piece_that_needs_most_decides(hall):
    hall.bed()
    hall.pour(pieces=hall.scene.pieces(BEAM, BEAM | {"mark": "X", "min_cube_mpa": 20}), strip_in_h=20)
    hall.cure(6)
    assert "of 20.0 MPa" in hall.late()[0]


def test_losing_a_forecast_names_the_silent_probe_and_its_return_ends_the_alarm(hall, scene, clock):
    hall.bed(sensors=["A", "B"])
    hall.pour(strip_in_h=30)
    hall.cure(5, "A", "B")
    assert hall.late() == []
    hall.cure(1.5, "A")
    (message,) = hall.late()
    assert "Probe B is silent: its last reading was at 11:00 on 1 Jun. Waiting will not help." in message
    assert "Probe A" not in message
    assert scene.get("beds", "B1")["state"] == "stalled"
    hall.cure(1, "A", "B")
    assert hall.late() == []


def test_a_pour_that_never_had_a_forecast_is_late_when_its_time_comes(hall, clock):
    hall.pour(None, mix=None, strip_in_h=16)
    clock.advance(hours=15)
    assert hall.late() == []
    clock.advance(hours=1, minutes=1)
    assert "only tests count" in hall.late()[0]


def test_a_pour_with_no_bed_and_no_plan_is_never_late(hall, clock):
    hall.pour(None, sensors=["T"])
    hall.cure(5, "T")
    assert hall.late() == []
    clock.advance(hours=30)
    assert hall.late() == []


def test_a_new_plan_or_enough_strength_ends_the_alarm(hall, scene):
    hall.bed()
    pour = hall.pour(strip_in_h=10)["id"]
    hall.cure(5)
    assert hall.late()
    scene.post(f"/pours/{pour}/plan", {"strip_by": hall.in_hours(20)}, 200)
    assert hall.late() == []
    scene.post(f"/pours/{pour}/plan", {"strip_by": hall.in_hours(1)}, 200)
    assert hall.late()
    hall.cure(15)
    assert hall.late() == []


def test_an_acknowledged_alarm_does_not_come_straight_back(hall, scene):
    hall.bed()
    hall.pour(strip_in_h=10)
    hall.cure(5)
    hall.late()
    scene.post(f"/alarms/{scene.get('alarms')['items'][0]['id']}/acknowledge", status=200)
    hall.cure(1)
    assert hall.late() == []


def test_a_bed_is_announced_once_when_all_its_pieces_are_ready(hall, scene):
    hall.bed()
    pieces = hall.pour(pieces=scene.pieces(BEAM | {"quantity": 2}))["elements"]
    hold = scene.post("/holds", {"element": pieces[1], "reason": "Crack"})
    hall.cure(20)
    hall.late()
    (pour,) = scene.get("beds", "B1")["pours"]
    assert (pour["state"], pour["ready"], scene.events("bed.ready")) == ("held", 1, [])
    assert "Crack" in pour["why"]
    scene.post(f"/holds/{hold['id']}/end", {"reason": "Repaired"}, 200)
    hall.late()
    hall.late()
    assert [event["data"]["elements"] for event in scene.events("bed.ready")] == [pieces]
    hall.strip(*pieces)
    assert scene.get("beds", "B1")["state"] == "empty"
