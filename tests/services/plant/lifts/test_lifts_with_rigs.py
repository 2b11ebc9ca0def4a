import pytest

from tests.support.lifting import lifted, rigged
from tests.support.scenes import codes


def test_a_lift_with_a_rig_is_in_the_history_and_recall_of_every_member(scene, wanted):
    sling = scene.device("CHAIN-SLING", capacity_kn=20)
    request = rigged(scene, wanted, sling)
    lift = lifted(scene, request, rig=request["rig"].lower())
    stored = scene.get("lifts", lift)["request"]
    assert (stored["rig"], stored["devices"]) == (request["rig"], [*wanted["devices"], sling])
    assert [one["id"] for one in scene.get("lifts", device=sling)["items"]] == [lift]
    assert [one["lift"] for one in scene.get("devices", sling, "recall")["lifts"]] == [lift]
    assert scene.events("lift.completed")[0]["data"]["rig"] == request["rig"]


def test_a_spreader_for_the_weight_alone_does_not_take_the_piece_out_of_its_mould(scene, wanted):
    request = rigged(scene, wanted, scene.device("SPREADER", capacity_kn=16.5))
    assert scene.refusal(request) == ["device_mismatch"]
    lifted(scene, wanted)
    lifted(scene, request, stage="yard")


@pytest.mark.parametrize("change", ["quarantine", "members", "retire"])
def test_an_approval_goes_with_a_member_or_the_rig(scene, api, wanted, change):
    sling = scene.device("WIRE-SLING", capacity_kn=20)
    request = rigged(scene, wanted, sling)
    lift = scene.post("/lifts", request)["id"]
    api.put(f"/rigs/{request['rig']}", json={"devices": [sling, *wanted["devices"]]})
    assert scene.get("lifts", lift)["status"] == "approved"
    if change == "quarantine":
        api.post(f"/devices/{sling}/quarantine", json={"reason": "Kink"})
    elif change == "members":
        api.put(f"/rigs/{request['rig']}", json={"devices": wanted["devices"]})
    else:
        api.delete(f"/rigs/{request['rig']}")
    assert [event["subject"] for event in scene.events("lift.withdrawn")] == [lift]


def test_a_rig_is_named_alone_and_must_exist(scene, wanted):
    request = rigged(scene, wanted)
    scene.post("/lifts", request | {"devices": wanted["devices"]}, 422)
    scene.post("/lifts", request | {"rig": None}, 422)
    assert codes(scene.post("/lifts", request | {"rig": "other"}, 409)["reasons"]) == ["device_unknown"]


def test_a_rig_that_makes_no_sense_is_not_stored(scene, api):
    serial = scene.device()
    detail = scene.post("/rigs", {"id": "R", "devices": [serial, serial.lower(), "stray"]}, 422)["detail"]
    assert "is given twice" in detail
    assert "'stray' is not in the register" in detail
    scene.post("/rigs", {"id": serial, "devices": [serial]}, 409)
    assert scene.get("rigs")["items"] == []
    scene.post("/rigs", {"id": "R", "devices": [serial]})
    scene.post("/rigs", {"id": "r", "devices": [serial]}, 409)
    assert [rig["id"] for rig in scene.get("rigs", q=serial)["items"]] == ["R"]
    api.delete("/rigs/R")
    assert scene.post("/rigs", {"id": "R", "devices": [serial]})["version"] == 3


@pytest.mark.parametrize(("role", "status"), [("operator", 201), ("maintenance", 201), ("scheduler", 403)])
def test_maintenance_and_operators_make_up_rigs(scene, api_as, role, status):
    assert api_as(role).post("/rigs", json={"id": "R", "devices": [scene.device()]}).status_code == status
