"""Changes to more devices or pieces than one commit takes. Here one commit takes one."""

import pytest

from services.plant.devices import history, limits
from services.plant.devices.inspections import NewInspection, inspect_device
from services.plant.orders import handing_out
from tests.services.plant.orders.test_given import PLATE, accept
from tests.support.jobs import run_due_jobs
from tests.support.scenes import BEAM, answer


@pytest.fixture(autouse=True)
def _one_in_a_commit(monkeypatch):
    for module in (history, limits, handing_out):
        monkeypatch.setattr(module, "MOST_IN_A_COMMIT", 1)


def statuses(scene):
    return [device["status"] for device in scene.get("devices")["items"]]


def test_a_shorter_interval_counts_at_the_gate_before_the_register_has_followed(scene, api, plant):
    serials = [scene.device(inspected_days_ago=200) for _ in range(3)]
    request = scene.lift_request(scene.strong_piece(), devices=serials[1:])
    lift = scene.post("/lifts", request)
    answer(api.put("/articles/TLL18/plan", json={"interval_months": 6}))
    assert scene.get("lifts", lift["id"])["status"] == "withdrawn"
    assert statuses(scene).count("overdue") == 1
    run_due_jobs(plant)
    assert statuses(scene) == ["overdue"] * 3


def limit(api, at_least):
    wanted = {"limits": {"bolt_mm": {"label": "Bolt", "at_least": at_least}}}
    return answer(api.put("/articles/HOOK/limits", json=wanted))["quarantined"]


def measure(scene, serial, bolt_mm):
    scene.post(f"/devices/{serial}/inspections", {"findings": {"bolt_mm": bolt_mm, "defects": []}})


@pytest.fixture
def hooks(scene, api):
    limit(api, 11)
    for serial, bolt_mm in (("a", 11.5), ("b", 11.5), ("c", 12)):
        measure(scene, scene.device("HOOK", None, serial=serial, capacity_kn=20), bolt_mm)


def test_a_new_limit_has_quarantined_all_by_its_answer_and_each_once(scene, api, plant, hooks):
    assert limit(api, 12) == ["a", "b"]
    assert statuses(scene) == ["quarantined", "quarantined", "in_service"]
    run_due_jobs(plant)
    assert len(scene.events("device.quarantined")) == 2


@pytest.mark.parametrize(("taken_back", "second"), [(False, "quarantined"), (True, "in_service")])
def test_a_worker_finishes_a_limit_that_still_stands(
    scene, api, plant, hooks, monkeypatch, taken_back, second
):
    monkeypatch.setattr(limits, "apply_limits", lambda *_, **__: None)
    limit(api, 12)
    if taken_back:
        limit(api, 11)
    run_due_jobs(plant)
    assert statuses(scene) == ["quarantined", second, "in_service"]


def test_a_device_that_passes_while_the_register_is_searched_meets_the_new_limit(
    scene, api, plant, hooks, monkeypatch
):
    def inspected_meanwhile(snapshot):
        with plant.transaction() as tx:
            inspect_device(tx, "c", NewInspection(findings={"bolt_mm": 11.2, "defects": []}))
        return history.newest_entry(snapshot)

    monkeypatch.setattr(limits, "newest_entry", inspected_meanwhile)
    assert limit(api, 12) == ["a", "b", "c"]


def pin(scene, order, article):
    scene.post(f"/orders/{order['id']}/lines/FB-1/design", {"pin": {"article": article}}, 200)


def anchors(scene, order):
    return [scene.get("elements", one["id"])["design"]["anchor"]["article"] for one in order["elements"]]


def test_a_long_line_has_its_new_design_by_the_answer(scene):
    order = scene.order(BEAM | {"quantity": 3})
    pin(scene, order, "SRA20x360")
    assert anchors(scene, order) == ["SRA20x360"] * 3


def test_a_worker_gives_the_newest_design_to_the_pieces_still_not_cast(scene, plant, clock, monkeypatch):
    order = scene.order(BEAM | {"quantity": 3})
    monkeypatch.setattr(handing_out, "give_line_design", lambda *_, **__: None)
    pin(scene, order, "SRA24x400")
    clock.advance(minutes=1)
    pin(scene, order, "SRA20x360")
    scene.pour(order["elements"][1]["id"], hours_ago=0)
    run_due_jobs(plant)
    assert anchors(scene, order) == ["SRA20x360", "TF18x150", "SRA20x360"]
    assert len(scene.events("element.designed")) == 3 + 3


def test_a_long_lines_given_design_reaches_every_piece_by_the_answer(scene):
    order = scene.order(PLATE | {"quantity": 3})
    accept(scene, order)
    statuses = {scene.get("elements", one["id"])["design"]["status"] for one in order["elements"]}
    assert (statuses, scene.get("orders", order["id"])["status"]) == ({"designed"}, "designed")
