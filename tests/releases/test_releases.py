"""Each release's stored data opens whole, and its API is honoured."""

import copy
import gzip
import json
from contextlib import closing
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from domain.curing.reading import Reading
from services.plant.access.tokens import NewToken, create_token
from services.plant.curing.readings import store_readings
from services.plant.upkeep.verification import verify
from services.plant.wiring import open_plant
from tests.releases.promises import broken_promises, lost_values
from tests.releases.stored import WAYS, put_in_place
from tests.support.jobs import run_due_jobs
from tests.support.scenes import Scene

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/liftgate.db.gz"))

CORRECTED_SINCE = {
    # An engineer may now set a margin at any time, and the mix's tests decide the margin in force.
    "0.1.0": [f"['mixes', '{mix}'].may_lower_margin: False became True" for mix in ("mix-1", "mix-3")],
}
"""The answers that are meant to differ from a release's. Each must differ exactly so."""


def read(release, name):
    return gzip.decompress((release / f"{name}.gz").read_bytes())


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
@pytest.mark.parametrize("way", WAYS)
def test_a_releases_database_opens_whole_and_goes_on_working(
    release, way, app, clock, tmp_path, empty_database_url
):
    put_in_place(release / "liftgate.db.gz", way, empty_database_url, tmp_path)
    expected = json.loads(read(release, "expected.json"))
    plant = app.state.plant = open_plant(empty_database_url, upgrade=True, clock=clock)
    headers = {"Authorization": f"Bearer {expected['test_token']}"}
    scene = Scene(TestClient(app, "http://testserver/api/v1", headers=headers), plant)
    with closing(plant.database):
        assert [
            loss for path, old in expected["answers"] for loss in lost_values(old, scene.get(*path), path)
        ] == CORRECTED_SINCE.get(release.name, [])
        assert list(lost_values(expected["events"], scene.events()[: len(expected["events"])])) == []

        clock.advance(minutes=30)
        with plant.transaction() as tx:
            store_readings(tx, [Reading("TC-1", tx.now, 20.0)])
        lift = scene.post("/lifts", expected["lift_request"])
        (sensor,) = scene.get("lifts", lift["id"])["evidence"]["piece"]["curing"]["sensors"]
        assert sensor["maturity"] == pytest.approx(20 * 20.5)
        with plant.reading() as tx:
            assert verify(tx).faults == []


@pytest.mark.parametrize("way", WAYS)
def test_the_jobs_that_the_first_release_left_waiting_are_done(way, app, clock, tmp_path, empty_database_url):
    """It had taken a new order, a revision of a cast piece and a long spreadsheet, and no worker had run."""
    put_in_place(Path(__file__).parent / "waiting/0.1.0.db.gz", way, empty_database_url, tmp_path)
    plant = app.state.plant = open_plant(empty_database_url, upgrade=True, clock=clock)
    with closing(plant.database):
        with plant.transaction() as tx:
            token = create_token(tx, NewToken(name="after", role="admin")).token
        headers = {"Authorization": f"Bearer {token}"}
        scene = Scene(TestClient(app, "http://testserver/api/v1", headers=headers), plant)
        assert {order["status"] for order in scene.get("orders")["items"]} == {"pending"}
        run_due_jobs(plant)
        orders = {name: scene.get("orders", name) for name in ("new", "revised", "sheet")}
        assert [(order["status"], len(order["elements"])) for order in orders.values()] == [
            ("designed", 3),
            ("designed", 2),
            ("designed", 2),
        ]
        scene.post("/lifts", scene.lift_request("P-00001"))
        with plant.reading() as tx:
            assert verify(tx).faults == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_a_releases_api_is_honoured(release, built_app):
    assert list(broken_promises(json.loads(read(release, "openapi.json")), built_app.openapi())) == []


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (lambda paths, _: paths.pop("/api/v1/lifts"), "POST /api/v1/lifts: is gone"),
        (lambda paths, _: paths["/api/v1/lifts"]["post"]["x-roles"].pop(), "a role has lost it"),
        (lambda _, models: models["LiftRequest"]["required"].append("tilting_table"), "is now required"),
        (lambda _, models: models["LiftRequest"]["properties"]["stage"]["enum"].pop(), "no longer taken"),
        (lambda _, models: models["LiftRequest"]["properties"]["devices"].update(maxItems=4), "is tighter"),
        (lambda _, models: models["LiftView"]["properties"].pop("expires_at"), "expires_at: is gone"),
        (lambda _, models: models["LiftView"]["properties"]["id"].update(type="integer"), "type changed"),
    ],
)
def test_a_break_of_the_api_would_be_noticed(change, found):
    old = json.loads(read(RELEASES[0], "openapi.json"))
    new = copy.deepcopy(old)
    change(new["paths"], new["components"]["schemas"])
    assert found in "\n".join(broken_promises(old, new))
