from datetime import timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from tests.support.scenes import Scene, answer, unique

EXAMPLES = Path(__file__).parents[3] / "examples"


def log(scene, heading, zone="UTC"):
    """Twenty hours at 20 °C, until a minute ago."""
    end = scene.now.astimezone(ZoneInfo(zone)) - timedelta(minutes=1)
    times = (end - timedelta(minutes=30 * step) for step in range(40, -1, -1))
    return f"Time,{heading},Spare (°C),RH (%)\n" + "".join(f"{time:%F %T},68,5,50\n" for time in times)


def back_fill(scene, pour, content, **fields):
    return scene.api.post(f"/pours/{pour}/logs", files={"file": ("log.csv", content)}, data=fields)


def test_a_log_fills_in_a_pour_of_the_real_plant_and_a_repeat_changes_nothing(stack):
    scene, sensor = Scene(stack.api()), unique("probe")
    pour = scene.pour(*scene.pieces(), hours_ago=20.1, sensors=[sensor])
    content = log(scene, f"{sensor} (°F)")
    first, again = (answer(back_fill(scene, pour, content, zone="UTC"), 201) for _ in range(2))
    assert (first["stored"], again["stored"], again["repeated"]) == (41, 0, 41)
    assert first["left_out"] == {"RH (%)": "humidity", "Spare": "no sensor of this pour"}
    assert scene.get("pours", pour)["safe_cube_mpa"] == pytest.approx(0.8 * 20, abs=0.1)


def test_a_channel_of_another_name_is_paired_with_its_sensor_and_never_guessed(scene):
    pour, content = scene.pour(*scene.pieces(), sensors=["p1"]), log(scene, "Ch1 (°F)")
    assert "options 'channel' and 'sensor'" in answer(back_fill(scene, pour, content), 422)["detail"]
    assert back_fill(scene, pour, content, sensor="p1").status_code == 422
    assert answer(back_fill(scene, pour, content, channel="Ch1", sensor="p1"), 201)["stored"] == 41
    assert back_fill(scene, "no-such-pour", content).status_code == 404


def test_times_with_no_zone_are_the_plants(scene):
    pour, content = scene.pour(*scene.pieces(), sensors=["p1"]), log(scene, "p1 (°F)", "Europe/Helsinki")
    assert back_fill(scene, pour, content).status_code == 422, "in UTC, the log would end in the future"
    answer(scene.api.put("/settings/plant", json={"time_zone": "Europe/Helsinki"}))
    assert answer(back_fill(scene, pour, content), 201)["stored"] == 41


def test_a_laboratorys_file_registers_a_mix(api):
    fields = {"id": "lab", "function": "nurse_saul", "datum_celsius": "0", "basis": "cube"}
    results = {"file": ("lab.csv", (EXAMPLES / "lab-results.csv").read_bytes())}
    mix = answer(api.post("/calibrations/file", files=results, data=fields), 201)
    points = [(point["maturity"], point["mpa"]) for point in mix["points"]]
    assert (points, mix["cured_at_celsius"]) == ([(200, 8), (400, 18), (600, 25), (1800, 38)], 25)
    del fields["datum_celsius"]
    assert (
        "datum_celsius" in answer(api.post("/calibrations/file", files=results, data=fields), 422)["detail"]
    )


def test_a_calibration_takes_its_maturities_from_one_probe_of_a_log(api):
    """By trapezoids, the core's first two hours are 20.5 + 21.5 °C·h, and the next two 23 + 25.5."""
    fields = {"id": "lab", "function": "nurse_saul", "datum_celsius": "0", "basis": "cube"}
    files = {
        "file": ("r.csv", "Age (h),MPa\n2,1\n4,3\n"),
        "log": ("l.csv", (EXAMPLES / "log.csv").read_bytes()),
    }
    assert (
        "option 'channel'" in answer(api.post("/calibrations/file", files=files, data=fields), 422)["detail"]
    )
    mix = answer(api.post("/calibrations/file", files=files, data=fields | {"channel": "Core"}), 201)
    assert [point["maturity"] for point in mix["points"]] == [42, 90.5]


def test_a_log_sent_again_with_its_key_is_not_stored_again(scene):
    pour, content = scene.pour(*scene.pieces(), sensors=["p1"]), log(scene, "p1 (°F)")
    scene.api.headers["Idempotency-Key"] = "once"
    first, again = (answer(back_fill(scene, pour, content), 201) for _ in range(2))
    assert back_fill(scene, pour, content.replace(",68,", ",69,")).status_code == 422
    assert (again, len(scene.get("pours", pour)["logs"])) == (first, 1)
