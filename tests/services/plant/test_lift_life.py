import pytest

from services.plant.lifts.lifecycle import end_lapsed_approvals
from services.store.tables.devices import DeviceEntry
from tests.support.scenes import BEAM, SOUND_LOOP, answer, codes


@pytest.fixture
def lift(scene):
    return scene.post("/lifts", scene.lift_request(scene.strong_piece()))


def test_an_approval_lasts_fifteen_minutes_whether_or_not_any_job_runs(scene, clock, lift):
    assert lift["expires_at"] == "2026-06-01T06:15:00Z"
    clock.advance(minutes=14, seconds=59)
    assert scene.get("lifts", lift["id"])["status"] == "approved"
    clock.advance(seconds=1)
    assert scene.get("lifts", lift["id"])["status"] == "expired"
    assert "expired" in scene.post(f"/lifts/{lift['id']}/complete", status=409)["detail"]


def test_expiry_is_announced_once(scene, plant, clock, lift):
    clock.advance(minutes=15)
    end_lapsed_approvals(plant)
    end_lapsed_approvals(plant)
    assert [event["subject"] for event in scene.events("lift.expired")] == [lift["id"]]


def test_a_piece_goes_from_mould_to_site(scene, lift):
    piece, request = lift["element"], lift["request"]
    assert scene.post(f"/lifts/{lift['id']}/complete", status=200)["status"] == "completed"
    assert scene.post(f"/lifts/{lift['id']}/complete", status=200)["status"] == "completed"
    scene.post(f"/lifts/{lift['id']}/cancel", status=409)
    gate = scene.get("elements", piece)["gate"]
    assert {stage: one["ready"] for stage, one in gate.items()} == {
        "demould": False,
        "yard": True,
        "site": True,
    }
    for stage, after in (("yard", "site"), ("yard", "site"), ("site", None)):
        scene.post(f"/lifts/{scene.post('/lifts', request | {'stage': stage})['id']}/complete", status=200)
        assert scene.get("elements", piece)["next_stage"] == after
    assert scene.get("elements", piece)["readiness"] == "done"


def test_a_cancelled_lift_leaves_the_piece_in_its_mould(scene, lift):
    scene.post(f"/lifts/{lift['id']}/cancel", status=200)
    scene.post(f"/lifts/{lift['id']}/complete", status=409)
    assert scene.get("elements", lift["element"])["demoulded_at"] is None


def _discard(scene, lift):
    scene.post(
        f"/devices/{lift['request']['devices'][0]}/inspections",
        {"findings": SOUND_LOOP | {"defects": ["kink"]}},
    )


def _quarantine(scene, lift):
    scene.post(f"/devices/{lift['request']['devices'][1]}/quarantine", {"reason": "Frayed"})


def _hold(scene, lift):
    scene.post("/holds", {"element": lift["element"], "reason": "Crack"})


def _weak_test(scene, lift):
    scene.plant.clock.advance(minutes=1)
    scene.test(scene.get("elements", lift["element"])["pour"], 12)


def _revise(scene, lift):
    order = scene.get("elements", lift["element"])["order"]
    scene.post("/orders", {"id": order, "revision": 2, "lines": [BEAM | {"weight_kn": 17}]}, 202)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (_discard, "device_not_in_service"),
        (_quarantine, "device_not_in_service"),
        (_hold, "on_hold"),
        (_weak_test, "strength_low"),
        (_revise, "no_design"),
    ],
)
def test_an_approval_is_withdrawn_in_the_commit_that_takes_its_ground(scene, lift, change, code):
    change(scene, lift)
    (event,) = scene.events("lift.withdrawn")
    assert (event["subject"], codes(event["data"]["reasons"])) == (lift["id"], [code])
    assert scene.get("lifts", lift["id"])["status"] == "withdrawn"
    scene.post(f"/lifts/{lift['id']}/complete", status=409)


def test_a_withdrawn_approval_does_not_come_back_with_its_ground(scene, lift):
    _hold(scene, lift)
    scene.post("/holds/1/end", {"reason": "Only a scratch"}, 200)
    assert scene.get("lifts", lift["id"])["status"] == "withdrawn"


def test_an_approval_goes_at_the_midnight_when_its_device_falls_overdue(scene, clock):
    clock.advance(hours=17, minutes=55)
    devices = [scene.device(), scene.device(inspected_days_ago=365)]
    lift = scene.post("/lifts", scene.lift_request(scene.strong_piece(), devices=devices))
    clock.advance(minutes=5)
    assert codes(scene.get("lifts", lift["id"])["reasons"]) == ["device_not_in_service"]


def test_an_approval_is_decided_afresh_even_if_a_change_was_never_announced(scene, plant, lift):
    with plant.transaction() as tx:
        serial = lift["request"]["devices"][0]
        tx.db.add(
            DeviceEntry(serial=serial, kind="discarded", at=tx.now, entered_at=tx.now, entered_by="test")
        )
    assert scene.get("lifts", lift["id"])["status"] == "withdrawn"


def test_a_refusal_is_recorded_with_its_evidence(scene):
    piece = scene.strong_piece(cube_mpa=12)
    refusal = scene.post("/lifts", scene.lift_request(piece), 409)
    record = scene.get("lifts", refusal["id"])
    assert (record["status"], record["requested_by"], record["reasons"]) == (
        "refused",
        "admin",
        refusal["reasons"],
    )
    assert record["evidence"]["piece"]["curing"]["tests"][0]["results_mpa"] == [12, 13]
    assert "12.0 MPa and this lift needs 15.0 MPa" in refusal["detail"]


def test_a_repeated_key_gives_the_approval_again_only_while_it_stands(scene, api):
    request = scene.lift_request(scene.strong_piece())

    def ask():
        return api.post("/lifts", json=request, headers={"Idempotency-Key": "tap-1"})

    lift = answer(ask(), 201)
    assert answer(ask(), 201)["id"] == lift["id"]
    _hold(scene, lift)
    assert codes(answer(ask(), 409)["reasons"]) == ["on_hold"]
    assert len(scene.get("lifts")["items"]) == 1


def test_a_pieces_events_are_numbered_without_gaps(scene, lift):
    _hold(scene, lift)
    events = scene.events(element=lift["element"])
    assert [event["elementsequence"] for event in events] == list(range(1, len(events) + 1))
    assert [event["type"].removeprefix("liftgate.") for event in events] == [
        "element.designed",
        "element.cast",
        "element.ready",
        "lift.approved",
        "element.held",
        "lift.withdrawn",
        "element.not_ready",
    ]


def test_lifts_are_listed_by_device_and_by_piece(scene, lift):
    scene.post("/lifts", scene.lift_request(scene.strong_piece()))
    for query in ({"device": lift["request"]["devices"][0]}, {"element": lift["element"]}):
        assert [one["id"] for one in scene.get("lifts", **query)["items"]] == [lift["id"]]
