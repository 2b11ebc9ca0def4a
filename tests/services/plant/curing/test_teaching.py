"""Saying what a device's fields are, and correcting that."""

import pytest

from tests.support.scenes import answer
from tests.support.uplinks import Uplinks

BOX = {"temperature": 24.0, "kanal_a": 6.0, "akku": 3.6}


@pytest.fixture
def uplinks(plant):
    return Uplinks(plant)


def probe(path, unit="celsius"):
    return {"path": path, "meaning": "probe", "unit": unit}


def teach(api, *fields, status=200, id=1, **more):
    return answer(api.put(f"/unread-messages/{id}/fields", json={"fields": fields, **more}), status)


def heard(scene):
    return {sensor["id"]: sensor["celsius"] for sensor in scene.get("sensors")["items"]}


def maturity(scene, pour):
    return scene.get("pours", pour)["sensors"][0]["maturity"]


def test_a_device_is_listed_once_and_counts_from_when_its_probe_is_pointed_at(uplinks, scene, api_as):
    uplinks.send(BOX, times=3)
    [message] = scene.get("unread-messages")["items"]
    assert (message["device"], message["withheld"], heard(scene)) == ("box", ["box"], {})
    assert '"kanal_a": 6.0' in message["payload"]
    assert len(scene.events("sensor.not_understood")) == 1
    teach(api_as("operator"), probe("kanal_a"), status=403)
    teach(api_as("engineer"), probe("kanal_a"))
    for decoded in (BOX, {"temperature": 24}):
        Uplinks(uplinks.plant).send(decoded)
    assert (heard(scene), scene.get("unread-messages")["items"]) == ({"box/kanal_a": 6}, [])
    assert [one["taught_by"] for one in scene.get("unread-messages", taught=True)["items"]] == ["engineer"]


def test_a_pour_whose_sensor_stops_counting_has_an_alarm_until_it_is_taught(uplinks, scene, api):
    def alarms():
        return [alarm["pour"] for alarm in scene.get("alarms", open=True)["items"]]

    pour = scene.pour(*scene.pieces(), hours_ago=0, sensors=["box"])
    uplinks.send(BOX, times=3)
    assert (alarms(), maturity(scene, pour)) == ([pour], 0)
    teach(api, probe("temperature"))
    uplinks.send(BOX, times=3)
    assert (alarms(), maturity(scene, pour)) == ([], 24)


def test_correcting_the_field_withdraws_what_it_earned_and_the_approval(uplinks, scene, api):
    [piece] = scene.pieces()
    pour = scene.pour(piece, hours_ago=0, sensors=["box"])
    uplinks.send(BOX, minutes=0)
    teach(api, probe("temperature"))
    uplinks.send(BOX, times=48)
    lift = scene.post("/lifts", scene.lift_request(piece))
    assert teach(api, probe("kanal_a"), status=422)["errors"][0]["field"] == "reason"
    teach(api, probe("kanal_a"), reason="That was the box")
    assert (maturity(scene, pour), scene.get("lifts", lift["id"])["status"]) == (0, "withdrawn")
    # Ingest has not yet heard of the correction.
    uplinks.send(BOX, times=4, learning=False)
    assert (maturity(scene, pour), heard(scene)["box/kanal_a"]) == (0, 6)


def test_a_correction_leaves_other_probes_and_may_keep_readings_that_were_right(uplinks, scene, api):
    uplinks.send({"a": 20, "b": 40})
    teach(api, probe("a"), probe("b"))
    uplinks.send({"a": 20, "b": 40})
    teach(api, probe("a"), probe("b", "fahrenheit"), reason="Wrong unit")
    assert heard(scene) == {"box/a": 20, "box/b": None}
    teach(api, probe("b", "fahrenheit"), reason="Probe a was cut off", keep_readings=True)
    uplinks.send({"a": 33, "b": 41})
    assert heard(scene) == {"box/a": 20, "box/b": 5}


def test_a_field_wrongly_called_harmless_takes_back_what_it_let_through(uplinks, scene, api):
    decoded = {"TempC1": 24, "status": 2}
    uplinks.send(decoded)
    teach(api, {"path": "status", "meaning": "other"})
    uplinks.send(decoded)
    assert heard(scene) == {"box/TempC1": 24}
    teach(api, {"path": "status", "meaning": "fault_flag", "good_value": "1"}, reason="2 is a short circuit")
    uplinks.send(decoded)
    assert heard(scene) == {"box/TempC1": None}
    assert scene.get("sensors", "box/TempC1")["set_aside"][0]["reason"] == "error_flag"
    uplinks.send({"TempC1": 25, "status": 1.0})
    assert heard(scene) == {"box/TempC1": 25}


@pytest.mark.parametrize(
    ("field", "said"),
    [
        (probe("kanal_a"), "would be 77.0 °C, which is not likely"),
        (probe("kanal_a", "kelvin"), "would be -196.1 °C"),
        (probe("ort"), "was 'Halle', which is no temperature"),
        (probe("kanal_b"), "has sent no field 'kanal_b'"),
        (probe("kanal_a", None), "choose the unit"),
    ],
)
def test_a_likely_slip_is_refused(uplinks, api, field, said):
    uplinks.send({"kanal_a": 77, "ort": "Halle"})
    assert said in teach(api, field, status=422)["errors"][0]["message"]


def test_one_answer_serves_devices_with_the_same_fields_and_no_others(uplinks, scene, api):
    for device, decoded in (("a", {"k": 60}), ("b", {"k": 61}), ("c", {"k": 20, "l": 5})):
        uplinks.send(decoded, device)
    teach(api, probe("k"), also_for=[3], value_is_right=True, status=409)
    teach(api, probe("k"), also_for=[2], value_is_right=True)
    assert [one["device"] for one in scene.get("unread-messages")["items"]] == ["c"]


def test_a_dismissed_question_comes_back_with_its_field(uplinks, scene):
    uplinks.send(BOX)
    scene.post("/unread-messages/1/dismiss", status=200)
    assert scene.get("unread-messages")["items"] == []
    uplinks.send(BOX)
    assert (len(scene.get("unread-messages")["items"]), heard(scene)) == (1, {})


def test_any_text_in_a_payload_can_be_stored(uplinks, scene):
    uplinks.send({"a\0\n": 1, "": float("nan"), "x" * 5000: "\0"})
    assert [field["value"] for field in scene.get("unread-messages", 1)["fields"]] == ["1", "NaN", ""]


@pytest.mark.parametrize(("before", "value", "held"), [(25, -0.1, False), (25, -0.3, False), (1, -0.1, True)])
def test_a_fault_code_near_zero_is_frost_only_in_cold_concrete(uplinks, scene, before, value, held):
    scene.pour(*scene.pieces(), hours_ago=0, sensors=["box"])
    for celsius, times in ((before, 3), (value, 7), (before, 3)):
        uplinks.send({"temperature": celsius}, times=times, minutes=10)
    assert bool(scene.get("holds")["items"]) is held
