"""Pours, sensors and mixes. The clock stands at 06:00 UTC on 1 June 2026."""

import pytest

from tests.services.pages.board.busy import read_for
from tests.services.pages.board.reading import Shown
from tests.support.scenes import BEAM, MIX

LAB = {"id": "M", "basis": "cube", "cured_at_celsius": "20"}


@pytest.fixture
def pour(scene, plant):
    """Ten hours old, with a sound sensor T and a mute one."""
    id = scene.pour(*scene.pieces(), hours_ago=10, sensors=["T", "mute"])
    read_for(plant, "T", 10)
    return id


def test_a_pour_takes_ticked_and_typed_sensors_and_a_time_in_the_plants_zone(web, scene, plant):
    scene.api.put("/settings/plant", json={"time_zone": "Europe/Helsinki"})
    scene.post("/mixes", {"id": "M", **MIX})
    pieces = scene.pieces(BEAM | {"quantity": 3})
    form = {"id": "A", "mix": "M", "cast_at": "2026-06-01T08:30", "elements": pieces[:2]}
    Shown(web.post("/new-pour", data=form | {"sensors": ["", "T-1"], "unheard": " T-2\r\nT-1\r\n"}))
    made = scene.get("pours", "A")
    assert (made["cast_at"], made["elements"]) == ("2026-06-01T05:30:00Z", pieces[:2])
    assert [sensor["id"] for sensor in made["sensors"]] == ["T-1", "T-2"]
    assert not scene.get("elements", pieces[0])["anchors_confirmed"]


def test_tests_only_must_be_chosen_and_is_never_a_default(web, scene):
    form = Shown(web.get("/new-pour", params={"elements": scene.pieces()})).forms["/new-pour"] | {"id": "A"}
    refused = Shown(web.post("/new-pour", data=form), 422)
    assert refused.forms["/new-pour"]["elements"] == form["elements"]
    assert "only tests count" in Shown(web.post("/new-pour", data=form | {"mix": "."})).text()


def test_free_sensors_are_offered_first_and_a_search_keeps_what_is_ticked(web, scene, plant, pour):
    read_for(plant, "unassigned", 1)
    offered = Shown(web.get("/new-pour")).text("sensors-picker")
    assert offered.startswith("unassigned Free")
    assert f"T Would leave pour {pour}" in offered
    beam, other = scene.pieces(BEAM, BEAM | {"mark": "other"})
    found = Shown(web.get("/new-pour", params={"find_piece": "other", "elements": beam}))
    assert found.forms["/new-pour"]["elements"] == ["", beam]
    assert other in found.text("elements-picker")


def test_discounting_a_mute_sensor_lets_the_others_show_strength(web, pour):
    assert "Sensor mute has no usable reading" in Shown(web.get(f"/pours/{pour}")).text("warnings")
    address, form = f"/pours/{pour}/discount", {"sensor": "mute", "reason": "Cable cut"}
    assert "from no evidence to 8.0 MPa" in Shown(web.post(address, data=form)).text()
    page = Shown(web.post(address, data=form | {"seen": "yes"}))
    assert "8.0 MPa cube" in page.text("strength")
    assert "15.0 MPa today 14:45" in page.text("strength")
    assert "The sensors show 8.0 MPa" in page.text("plots")


def test_a_test_below_the_sensors_says_at_once_that_the_pour_is_held(web, plant, pour):
    read_for(plant, "mute", 10)
    test = {"results_mpa": "6,5 9", "basis": "cube", "tested_at": "2026-06-01T06:00"}
    page = Shown(web.post(f"/pours/{pour}/tests", data=test))
    assert "so the pour is held" in page.text()
    assert "On hold" in page.text("warnings")
    assert "6.5, 9.0 MPa" in page.text("tests")


def test_gaps_and_readings_set_aside_are_listed_with_their_reasons(web, plant, pour):
    read_for(plant, "mute", 10, faults={2: -127.0, 3: -127.0, 10: 85.0})
    doubts = Shown(web.get(f"/pours/{pour}")).text("doubts-mute")
    assert "Nothing earned from yesterday 20:30 to yesterday 22:00" in doubts
    assert "85.0 A jump that the readings around it do not bear out" in doubts
    assert "-127.0 No number, or one that sensors send for a fault" in Shown(web.get("/sensors/mute")).text()


def test_a_loggers_channel_fills_in_the_sensor_that_it_is_paired_with(web, scene, pour):
    log = "Time,Probe 1 (°C),Probe 2 (°C)\n2026-06-01 04:00,20,30\n2026-06-01 05:00,20,30\n"
    path = f"/pours/{pour}/log"
    form = Shown(web.post(path, files={"file": ("l.csv", log)})).forms[path]
    form |= {"sensor of 1": "mute", "store": "true"}
    assert (
        "2 readings stored"
        in Shown(web.post(f"/pours/{pour}/log", data=form, files={"file": ("l.csv", log)})).text()
    )
    assert {one["id"]: one["maturity"] for one in scene.get("pours", pour)["sensors"]} == {
        "T": 200,
        "mute": 30,
    }


def test_sensors_are_added_and_taken_off_and_the_yards_air_takes_over(web, scene):
    (piece,) = scene.pieces()
    pour = scene.pour(piece)
    Shown(web.post(f"/pours/{pour}/add-sensors", data={"unheard": "T"}))
    assert "Taken off" in Shown(web.post(f"/pours/{pour}/take-off", data={"sensor": "T", "at": ""})).text(
        "sensors"
    )
    assert "demoulded" in Shown(web.post(f"/pours/{pour}/yard", data={"sensor": "air"}), 409).text("faults")
    scene.test(pour, 30)
    scene.post(f"/lifts/{scene.post('/lifts', scene.lift_request(piece))['id']}/complete", status=200)
    assert "air yard air" in Shown(web.post(f"/pours/{pour}/yard", data={"sensor": "air"})).text("sensors")


def test_an_alarm_is_acknowledged_where_it_is_seen(web, scene):
    scene.post("/mixes", {"id": "M", **MIX})
    scene.post(
        "/mixes/M/verifications", {"tested_at": scene.now.isoformat(), "maturity": 400, "results_mpa": [9, 9]}
    )
    board = Shown(web.get("/"))
    assert "Mix flagged" in board.text("alarms")
    (action,) = set(board.forms) - {"/sign-out"}
    assert "No alarm is open" in Shown(web.post(action)).text("alarms")
    assert "by admin-1" in Shown(web.get("/alarms")).text("list")


def test_typed_results_in_psi_and_by_age_become_a_calibration(web, scene):
    blank = Shown(web.get("/new-mix")).forms["/new-mix"]
    function = {"maturity.function": "nurse_saul", "maturity.datum_celsius": "-10", "unit": "psi"}
    results = {"results[0].age_hours": "10", "results[0].strength": "1000"}
    results |= {"results[2].age_hours": "20", "results[2].strength": "2000"}
    Shown(web.post("/new-mix", data=blank | LAB | function | results))
    assert scene.get("mixes", "M")["points"] == [
        {"maturity": 300, "mpa": 6.895},
        {"maturity": 600, "mpa": 13.79},
    ]


def test_a_laboratorys_file_becomes_a_calibration(web, scene):
    form = Shown(web.get("/upload-mix")).forms["/upload-mix"] | LAB | {"function": "sadgrove"}
    Shown(
        web.post(
            "/upload-mix", data=form, files={"file": ("lab.csv", "Age (h),Strength (MPa)\n12,9\n24,21\n")}
        )
    )
    assert scene.get("mixes", "M")["points"] == [{"maturity": 12, "mpa": 9}, {"maturity": 24, "mpa": 21}]


def test_a_withdrawal_lists_what_was_released_and_no_old_form_undoes_it(web, scene, plant):
    (piece,) = scene.pieces()
    mix = scene.get("pours", scene.pour(piece, sensors=["T"]))["mix"]
    read_for(plant, "T", 24)
    scene.post("/lifts", scene.lift_request(piece))
    web.post(f"/mixes/{mix}/versions/1/limits", data={"margin": "0.3", "max_celsius": "70"})
    assert "Withdraws versions 1, 2" in Shown(web.get(f"/mixes/{mix}")).text("forms")
    version = f"/mixes/{mix}/versions/2"
    shown = Shown(web.post(f"{version}/withdraw", data={"reason": "New cement"}))
    assert "Versions 1, 2 have this curve and are withdrawn" in shown.text()
    assert piece in shown.text("released")
    assert web.post(f"{version}/limits", data={"margin": "0.2", "max_celsius": "70"}).status_code == 409
