"""From an order to an approved lift on the real parts, with real thermocouple logs."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

from prometheus_client.parser import text_string_to_metric_families

from tests.shared_files import shared_file
from tests.support.processes import eventually
from tests.support.scenes import SOUND_LOOP, Scene, codes
from tests.support.stack import liftgate

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
CHANNELS = ["TC-A-1", "TC-A-2", "TC-A-3"]


def test_a_real_log_releases_the_beam_between_24_3_and_24_7_hours(stack):
    """Data from Park, Choe, Kim and Rhee, 2026 (CC BY 4.0). TC-A-3 reaches 15 MPa at 24.5 h."""
    with shared_file("samples/curing/cube-temperatures.csv").open(encoding="utf-8-sig") as file:
        log = list(csv.DictReader(file))
    mix = json.loads(shared_file("samples/curing/mix-a.json").read_text())
    scheduler, engineer, fitter, operator = (
        Scene(stack.api(role)) for role in ("scheduler", "engineer", "maintenance", "operator")
    )

    def time_of(row):
        return datetime.fromisoformat(row["datetime"]).replace(tzinfo=UTC).isoformat()

    def publish_log(after_h, until_h):
        rows = [row for row in log if after_h < float(row["elapsed_h"]) <= until_h]
        stack.publish(
            (
                f"liftgate/sensors/{channel}/temperature",
                {"time": time_of(row), "celsius": float(row[f"{channel}_C"])},
            )
            for row in rows
            for channel in CHANNELS
        )
        total = sum(float(row["elapsed_h"]) <= until_h for row in log)
        eventually(
            lambda: [one["readings"] for one in engineer.get("pours", "real")["sensors"]] == [total] * 3
        )

    order = scheduler.order(*json.loads((EXAMPLES / "worked-examples.json").read_text())["lines"])
    assert order["status"] == "attention"
    beams = [element["id"] for element in order["elements"] if element["mark"] == "FB-1"]
    engineer.post("/mixes", mix)
    pour = {
        "id": "real",
        "mix": mix["id"],
        "cast_at": time_of(log[0]),
        "elements": beams,
        "sensors": CHANNELS,
    }
    scheduler.post("/pours", pour | {"anchors_as_designed": True})
    loops = [fitter.device("TLL18") for _ in range(3)]
    worn = fitter.post(f"/devices/{loops[2]}/inspections", {"findings": SOUND_LOOP | {"broken_wires": 3}})
    assert worn["verdict"] == "discard"
    request = operator.lift_request(beams[0], devices=loops[:2])

    publish_log(-1, 24.3)
    assert operator.refusal(request) == ["strength_low"]
    assert 14.77 < engineer.get("pours", "real")["safe_cube_mpa"] < 15

    publish_log(24.3, 24.7)
    assert operator.refusal(request | {"devices": [loops[0], loops[2]]}) == ["device_not_in_service"]
    lift = operator.post("/lifts", request)
    assert operator.post(f"/lifts/{lift['id']}/complete", status=200)["status"] == "completed"
    assert {event["subject"] for event in scheduler.events("element.ready")} >= set(beams)
    assert "all agree" in stack.cli("verify", check=True).stdout


def test_of_many_tablets_with_the_same_request_one_is_approved(stack):
    scene = Scene(stack.api())
    request = scene.lift_request(scene.strong_piece())
    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(lambda _: stack.api().post("/lifts", json=request), range(12)))
    assert sorted(answer.status_code for answer in answers) == [201] + [409] * 11
    assert all(
        "piece_busy" in codes(answer.json()["reasons"]) for answer in answers if answer.status_code == 409
    )


def test_a_running_plant_is_backed_up_and_restored(stack, tmp_path):
    Scene(stack.api()).pieces()
    stack.cli("backup", tmp_path / "backup.db", check=True)
    assert (
        "Restored"
        in liftgate("restore", tmp_path / "backup.db", "--data", tmp_path / "new", check=True).stdout
    )
    assert "all agree" in liftgate("verify", "--data", tmp_path / "new", check=True).stdout


def test_metrics_count_what_the_plant_holds(stack):
    scene = Scene(stack.api())

    def sample(name, **labels):
        families = text_string_to_metric_families(stack.api("viewer").get("/metrics").text)
        return sum(
            one.value
            for family in families
            for one in family.samples
            if (one.name, one.labels) == (name, labels)
        )

    before = sample("liftgate_devices", status="uninspected")
    scene.device(inspected_days_ago=None)
    assert sample("liftgate_devices", status="uninspected") == before + 1
    assert sample("liftgate_part_well", part="ingest") == 1


def test_no_secret_reaches_the_logs(stack):
    Scene(stack.api()).pieces()
    secrets = [stack.token(), stack.info["mqtt"]["password"], urlsplit(stack.info["redis"]["url"]).password]
    assert [secret for secret in secrets if secret in stack.log.read_text()] == []
