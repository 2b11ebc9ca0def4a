import pytest


@pytest.mark.parametrize("hours", [15, 100])
def test_a_plot_is_thinned_and_keeps_peaks_gaps_and_set_aside_readings(scene, cast, hours):
    pour = cast(pieces=[])
    temperatures = [20 + minute // 60 % 2 / 10 for minute in range(hours * 60 + 1)]
    temperatures[200], temperatures[201], temperatures[400:490] = 22.0, 85.0, [None] * 90
    pour.run(temperatures, minutes=1)
    plot = scene.get("pours", pour.id, "plot")
    [sensor] = plot["sensors"]
    assert len(sensor["celsius"]) <= 400
    assert max(celsius for _, celsius in sensor["celsius"]) == 22
    assert sensor["gaps"] == [{"start": "2026-06-01T12:39:00Z", "end": "2026-06-01T14:10:00Z"}]
    assert [reading["reason"] for reading in sensor["set_aside"]] == ["spike"] + ["error_value"] * 90
    assert plot["safe_cube_mpa"][-1][1] == pytest.approx(pour.view["safe_cube_mpa"], abs=0.01)


def test_a_pour_with_no_readings_has_an_empty_plot_with_its_needs(scene, cast):
    plot = scene.get("pours", cast().id, "plot")
    assert (plot["safe_cube_mpa"], plot["sensors"][0]["celsius"]) == ([], [])
    assert plot["needs"][0] == {
        "required_cube_mpa": 15,
        "needs_b0": False,
        "reached": False,
        "forecast": None,
    }
