"""From an order to an approved lift on the real parts, with a made-up log and with real thermocouple logs."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.shared_files import shared_file
from tests.support.processes import eventually
from tests.support.scenes import MIX, SOUND_LOOP, Scene, codes
from tests.support.stack import liftgate

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def made_up_log():
    """The coolest probe warms from 16 °C by 0.4 °C an hour, and so has 16·h + 0.2·h² °C·h after h hours.

    Safe strength is 0.8 of a curve that rises by 1 MPa for each 20 °C·h, and 15 MPa takes 375 °C·h: 18.95 h.
    At 18.8 h it is 0.04 × 371.5 = 14.86 MPa.
    """
    cast_at = datetime.now(UTC).replace(tzinfo=None, microsecond=0) - timedelta(hours=19.2)
    log = [
        {"elapsed_h": hours, "datetime": str(cast_at + timedelta(hours=hours))}
        | {f"{name}_C": 16 + 0.4 * hours + warmer for warmer, name in enumerate(["own-1", "own-2", "own-3"])}
        for hours in (tenths / 10 for tenths in range(192))
    ]
    return log, {"id": "own", **MIX}, 18.8, 19.1


def real_log():
    """Data from Park, Choe, Kim and Rhee, 2026 (CC BY 4.0). TC-A-3 reaches 15 MPa at 24.5 h."""
    with shared_file("samples/curing/cube-temperatures.csv").open(encoding="utf-8-sig") as file:
        kept = ["elapsed_h", "datetime", "TC-A-1_C", "TC-A-2_C", "TC-A-3_C"]
        log = [{name: row[name] for name in kept} for row in csv.DictReader(file)]
    return log, json.loads(shared_file("samples/curing/mix-a.json").read_text()), 24.3, 24.7


@pytest.mark.parametrize("source", [made_up_log, real_log])
def test_a_log_releases_the_beam_when_its_coolest_probe_has_the_strength(stack, source):
    log, mix, too_early_h, strong_h = source()
    name, channels = source.__name__, [key.removesuffix("_C") for key in log[0] if key.endswith("_C")]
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
            for channel in channels
        )
        total = sum(float(row["elapsed_h"]) <= until_h for row in log)
        eventually(lambda: [one["readings"] for one in engineer.get("pours", name)["sensors"]] == [total] * 3)

    order = scheduler.order(*json.loads((EXAMPLES / "worked-examples.json").read_text())["lines"])
    assert order["status"] == "attention"
    beams = [element["id"] for element in order["elements"] if element["mark"] == "FB-1"]
    engineer.post("/mixes", mix)
    pour = {
        "id": name,
        "mix": mix["id"],
        "cast_at": time_of(log[0]),
        "elements": beams,
        "sensors": channels,
    }
    scheduler.post("/pours", pour | {"anchors_as_designed": True})
    loops = [fitter.device("TLL18") for _ in range(3)]
    worn = fitter.post(f"/devices/{loops[2]}/inspections", {"findings": SOUND_LOOP | {"broken_wires": 3}})
    assert worn["verdict"] == "discard"
    request = operator.lift_request(beams[0], devices=loops[:2])

    publish_log(-1, too_early_h)
    assert operator.refusal(request) == ["strength_low"]
    assert 14.77 < engineer.get("pours", name)["safe_cube_mpa"] < 15

    publish_log(too_early_h, strong_h)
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


def test_a_message_that_release_0_1_0_left_in_the_queue_is_still_a_task():
    from workers.app import app
    from workers.jobs import JOBS

    assert {f"liftgate.{kind}" for kind in ("run_job", *JOBS)} <= set(app.tasks)
    assert {"design_order", "read_import", "deliver_webhook", "test_webhook", "heartbeat"} <= set(JOBS)
