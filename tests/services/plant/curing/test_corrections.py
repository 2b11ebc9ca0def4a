"""After a correction the plant stands as it would had the entry been right, but for what was really done."""

from datetime import timedelta
from random import Random

import pytest

from domain.curing.reading import Reading
from services.plant.upkeep.verification import verify
from tests.support.curing import log
from tests.support.mistakes import WHY, as_on_pages, correct, kinds, strength, upload, wobbling
from tests.support.scenes import BEAM, MIX, unique


@pytest.fixture(autouse=True)
def the_record_verifies(plant):
    yield
    with plant.reading() as tx:
        assert verify(tx).faults == []


def standing(pour):
    view = pour.view
    sensors = [(one["maturity"], one["readings"], one["state"]) for one in view["sensors"]]
    return view["safe_cube_mpa"], sensors, pour.holds, pour.refused_for, pour.readiness, kinds(pour)


MISTAKES = ("time", "mix", "probe", "piece", "take_off", "discount", "file", "pour")


@pytest.mark.parametrize(("seed", "mistake"), list(enumerate(MISTAKES)))
def test_a_wrong_entry_and_its_correction_equal_the_right_entry(scene, cast, clock, seed, mistake):
    """Two like beds, each with yesterday's pour and today's, get the same readings. One gets a mistake."""
    random, mix, fast = Random(seed), unique("mix"), unique("fast")
    scene.post("/mixes", {"id": mix, **MIX})
    scene.post("/mixes", {"id": fast, **MIX, "points": [{**p, "mpa": p["mpa"] * 1.5} for p in MIX["points"]]})
    celsius, pieces = {"a": 25.0, "b": 20.0}, scene.pieces(BEAM | {"quantity": 7})

    def cure(hours):
        readings = []
        for _ in range(hours * 3):
            clock.advance(minutes=20)
            for name, was in celsius.items():
                celsius[name] = round(was + (24 - was) / 10 + random.uniform(-1, 1), 2)
                readings += [Reading(bed + name, clock.now, celsius[name]) for bed in "RW"]
        random.shuffle(readings)
        before[0].send(readings[::2])
        before[0].send(readings[1::2])

    before = [cast([bed + "a"], mix=mix, pieces=[pieces.pop()]) for bed in "RW"]
    cure(random.randint(26, 30))
    for pour in before:
        pour.demould()
    neighbours = [cast([bed + "b"], mix=mix, pieces=[pieces.pop()]) for bed in "RW"]
    cure(1)
    right = cast(["Ra"], mix=mix, pieces=[pieces.pop()])
    entry = {
        "time": {"hours_ago": random.uniform(2, 40)},
        "mix": {"mix": fast},
        "probe": {"sensors": ["Wa", "Wb"]},
        "pour": {"hours_ago": random.uniform(2, 40), "sensors": ["Wb"]},
    }
    wrong = cast(**{"sensors": ["Wa"], "mix": mix, "pieces": [pieces.pop()]} | entry.get(mistake, {}))
    cure(random.randint(2, 12))
    fix = {
        "time": {"cast_at": right.cast_at.isoformat()},
        "mix": {"mix": mix},
        "probe": {"remove_sensors": ["Wb"]},
    }
    if mistake == "piece":
        fix["piece"] = {"remove_elements": pieces}
        wrong.post("elements", {"elements": fix["piece"]["remove_elements"]})
    elif mistake == "take_off":
        wrong.post("sensors/Wa/take-off", {})
    elif mistake == "discount":
        for pour, bed in ((right, "R"), (wrong, "W")):
            pour.post("sensors", {"sensors": [bed + "c"]})
        wrong.post("sensors/Wc/discount", WHY)
    elif mistake == "file":
        upload(wrong, wobbling(2, 44), start=wrong.cast_at)
    cure(random.randint(2, 14))
    if mistake in fix:
        correct(wrong, **fix[mistake])
    elif mistake == "pour":
        wrong.post("void", WHY)
        hours_ago = (clock.now - right.cast_at) / timedelta(hours=1)
        wrong = cast(["Wa"], pieces=wrong.pieces, mix=mix, hours_ago=hours_ago)
    else:
        paths = {"take_off": "sensors/Wa/take-off/correct", "discount": "sensors/Wc/discount/undo"}
        wrong.post(paths.get(mistake, "logs/1/void"), WHY | ({"at": None} if mistake == "take_off" else {}))
    cure(random.randint(1, 6))
    for good, mended in ((right, wrong), before, neighbours):
        assert standing(mended) == standing(good)


def test_a_lift_on_a_wrong_time_is_listed_and_held_and_the_pieces_story_tells_of_it(scene, cast):
    cast(0, pieces=[]).steady(12, sensors=["T"])
    pour = cast(["T"], pieces=scene.pieces(BEAM | {"quantity": 2}), hours_ago=12)
    early, late = pour.pieces
    pour.steady(8)
    pour.demould()
    pour.steady(12)
    pour.pieces = [late]
    pour.demould()
    answer = correct(pour, cast_at=(pour.cast_at + timedelta(hours=12)).isoformat())
    assert [lift["element"] for lift in answer["wrong_lifts"]] == [early]
    assert [scene.get("elements", id)["readiness"] == "held" for id in (early, late)] == [True, False]
    assert [event["data"]["change"] for event in scene.events("element.corrected")] == [
        f"Pour {pour.id} was cast at 18:00 on 1 Jun 2026, not 06:00 on 1 Jun 2026."
    ] * 2


def test_a_preview_tells_what_would_change_and_saves_nothing(scene, cast):
    pour = cast()
    pour.steady(20)
    lift, events = pour.approve(), scene.events()
    later = (pour.cast_at + timedelta(hours=10)).isoformat()
    effects = pour.post("correct?preview=true", WHY | {"cast_at": later})["preview"]
    [change] = effects["strengths"]
    assert (change["before_mpa"], change["after_mpa"]) == pytest.approx((16, 8), abs=0.01)
    assert (effects["stopped"], effects["withdrawn_lifts"]) == (pour.pieces, [lift])
    assert (scene.events(), strength(pour)) == (events, 16)


@pytest.mark.parametrize("way_out", ["void", "correct"])
def test_a_hold_follows_a_piece_into_its_next_pour(scene, cast, way_out):
    pour = cast()
    pour.run([40, 50, 60, 70, 75], minutes=20)
    pour.post(way_out, WHY | ({"remove_elements": pour.pieces} if way_out == "correct" else {}))
    again = cast(pieces=pour.pieces)
    again.steady(20)
    assert again.refused_for == ["on_hold"]


def test_leaving_a_contradicted_pour_does_not_bring_the_sensors_back(scene, cast):
    pour = cast(["T"])
    pour.steady(20)
    scene.test(pour.id, 9)
    pour.end_holds()
    pour.post("void", WHY)
    assert "on_hold" in cast(["T"], pieces=pour.pieces, hours_ago=20).refused_for


def test_removing_a_sensor_ends_no_hold_and_counting_one_again_brings_its_bad_news(cast):
    removed, discounted = cast(["a", "b"]), cast(["c", "d"])
    discounted.post("sensors/c/discount", WHY)
    removed.run([40, 50, 60, 70, 75], minutes=20, sensors=["a", "c"])
    correct(removed, remove_sensors=["a"])
    assert (removed.holds, discounted.holds) == (["overheating"], [])
    discounted.post("sensors/c/discount/undo", WHY)
    assert discounted.holds == ["overheating"]


def test_voiding_a_pour_takes_its_doubted_file_with_it(cast, clock):
    pour = cast(["T"])
    pour.run(wobbling(2, 15))
    clock.advance(hours=18)
    upload(pour, wobbling(20, 30))
    pour.post("void", WHY)
    assert cast(["T"], pieces=pour.pieces, hours_ago=20).view["sensors"][0]["readings"] == 13


def test_a_correction_meets_the_doubts_of_a_first_entry(scene, cast):
    as_on_pages(scene)
    cast(0, pieces=[]).steady(24, sensors=["T"])
    pour = cast(["T"])
    correct(pour, cast_at=(pour.cast_at - timedelta(hours=24)).isoformat(), add_sensors=["box/air"])
    assert (kinds(pour), strength(pour)) == (["cast_time", "air_sensor"], 0)


def test_a_new_time_escapes_no_withdrawn_calibration(scene, cast):
    pour = cast()
    pour.steady(20)
    mix = pour.view["mix"]
    scene.post(f"/mixes/{mix}/versions/1/withdraw", WHY, 200)
    scene.post("/mixes", {"id": mix, **MIX, "cured_at_celsius": 21})
    assert correct(pour, cast_at=(pour.cast_at + timedelta(minutes=1)).isoformat())["mix_version"] == 1
    assert correct(pour, mix=mix)["mix_version"] == 2


def test_a_wrong_yard_sensor_is_voided_and_the_right_one_counts_from_the_right_time(cast, clock):
    pour = cast()
    pour.steady(20)
    pour.demould()
    since = clock.now.isoformat()
    pour.post("yard-sensor", {"sensor": "hall"})
    pour.steady(10, sensors=["hall"])
    pour.send(log([5] * 61, start=clock.now - timedelta(hours=10), sensor="yard"))
    assert pour.post("yard-sensor/void", WHY)["yard_sensor"] is None
    pour.post("yard-sensor", {"sensor": "yard", "since": since})
    assert strength(pour) == pytest.approx(18, abs=0.15)


def test_a_correction_that_makes_no_sense_names_the_cause_and_changes_nothing(scene, cast, clock, api_as):
    pour = cast(["T"])
    pour.steady(20)
    pour.demould()
    clock.advance(hours=1)
    before = scene.events(), pour.view
    for path, body, status, words in [
        ("correct", {}, 422, "nothing would change"),
        ("correct", {"cast_at": clock.now.isoformat()}, 409, "was demoulded"),
        ("correct", {"cast_at": "2027-01-01T00:00:00Z"}, 422, "future"),
        ("correct", {"mix": "other"}, 422, "no mix"),
        ("correct", {"mix": None}, 409, "needs a calibrated mix"),
        ("correct", {"remove_elements": [*pour.pieces, "P-9"]}, 422, "not in this pour"),
        ("correct", {"remove_elements": pour.pieces, "remove_sensors": ["T"]}, 409, "must leave a sensor"),
        ("sensors/T/take-off/correct", {"at": None}, 409, "nobody has taken"),
        ("sensors/T/discount/undo", {}, 409, "not excluded"),
        ("yard-sensor/void", {}, 409, "no yard air sensor"),
        ("logs/1/void", {}, 404, "no logger file 1"),
        ("void", {"reason": " "}, 422, "reason"),
    ]:
        assert words in pour.post(path, WHY | body, status)["detail"]
    assert (scene.events(), pour.view) == before
    assert api_as("scheduler").post(f"/pours/{pour.id}/void", json=WHY).status_code == 403
    pour.post("void", WHY)
    assert "was voided" in pour.post("elements", {"elements": scene.pieces()}, 409)["detail"]
