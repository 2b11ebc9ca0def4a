from datetime import datetime, timedelta

import pytest

from services.plant.curing.forecasts import hours_to_reach
from tests.support.scenes import MIX

STEAMED = [20, 20, 20, 20, 25, 30, 35] + [40] * 12
"""Hourly: 180 °C·h after 7 h, and so 15 MPa, at 375, after 11.875 h."""


def hours_after(pour, time):
    return (datetime.fromisoformat(time) - pour.cast_at) / timedelta(hours=1)


def test_the_forecast_follows_the_slowest_sensor_and_has_a_range(cast, clock):
    pour = cast(["warm", "cool"])
    pour.steady(10, 25, sensors=["warm"])
    clock.advance(hours=-10)
    pour.steady(10, 20, sensors=["cool"])
    earliest, ready, latest = (
        hours_after(pour, pour.gate[f"ready_{key}"]) for key in ("earliest", "at", "latest")
    )
    assert earliest < ready == pytest.approx(18.75, abs=0.01)
    assert ready < latest
    assert pour.view["needs"][0]["forecast"]["ready_at"] == pour.gate["ready_at"]


def test_a_forecast_never_releases_and_ends_when_the_sensor_falls_silent(cast, clock):
    pour = cast()
    pour.steady(18.5)
    clock.advance(minutes=59)
    assert (pour.refused_for, datetime.fromisoformat(pour.gate["ready_at"])) == (["strength_low"], clock.now)
    clock.advance(minutes=2)
    assert pour.gate["ready_at"] is None


def test_earlier_pours_of_the_mix_shape_the_forecast_and_the_hours_in_the_mould(scene, plant, cast):
    scene.post("/mixes", {"id": "m", **MIX})
    with plant.reading() as tx:
        assert (hours_to_reach(tx, "m", 15), hours_to_reach(tx, "m", 41)) == (18.75, None)
    for _ in range(2):
        cast(mix="m", pieces=[]).run(STEAMED, minutes=60)
    pour = cast(mix="m")
    pour.run(STEAMED[:3], minutes=60)
    assert hours_after(pour, pour.gate["ready_at"]) == pytest.approx(11.875, abs=0.2)
    with plant.reading() as tx:
        assert hours_to_reach(tx, "m", 15) == pytest.approx(11.875)


def test_a_pour_too_cold_for_its_calibration_is_promised_no_time(cast):
    pour = cast()
    pour.steady(11, 7)
    assert pour.gate["ready_at"] is not None
    pour.steady(1, 7)
    assert pour.gate["ready_at"] is None
