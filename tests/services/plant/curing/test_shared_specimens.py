import pytest

from services.plant.sensors import keeping
from tests.support.curing import log
from tests.support.lab import confirm, record, void
from tests.support.scenes import MIX, answer


@pytest.fixture
def two(scene, cast, clock):
    """Pours of one mix, the second cast two hours after the first."""

    def made(older_sensors=0):
        scene.post("/mixes", {"id": "m", **MIX})
        older = cast(older_sensors, mix="m")
        older.steady(2) if older_sensors else clock.advance(hours=2)
        return older, cast(0, mix="m")

    return made


def test_one_set_releases_every_pour_that_shares_it_and_is_voided_for_all(scene, two, clock):
    older, younger = two()
    clock.advance(hours=18)
    assert record(scene, younger.id, 17, 18, also_for=[older.id])["pours"] == [younger.id, older.id]
    assert (older.readiness, younger.readiness) == ("ready", "ready")
    void(scene, older.id, 1)
    assert (older.readiness, younger.readiness) == ("curing", "curing")


def test_a_pour_that_was_ticked_by_mistake_can_leave_the_set(scene, two, clock):
    older, younger = two()
    clock.advance(hours=18)
    record(scene, younger.id, 17, 18, also_for=[older.id])
    void(scene, younger.id, 1, 422, only_this_pour=True)
    void(scene, older.id, 1, only_this_pour=True)
    assert (older.readiness, younger.readiness) == ("curing", "ready")


def test_specimens_serve_no_younger_pour_and_none_of_another_mix_or_day(scene, two, cast, clock):
    older, younger = two()
    other_mix = cast(0, hours_ago=1)
    yesterday = cast(0, mix="m", hours_ago=9)
    clock.advance(hours=18)
    for source, other, words in [
        (older, younger, "younger than the specimens"),
        (younger, other_mix, "not of the mix m"),
        (younger, yesterday, "same day"),
        (younger, younger, "twice"),
    ]:
        (fault,) = record(scene, source.id, 17, 18, also_for=[other.id], status=422)["errors"]
        assert (fault["field"], words in fault["message"], source.view["tests"]) == ("also_for[0]", True, [])


def test_a_pour_with_sensors_waits_until_the_weakest_has_the_specimens_maturity(scene, two):
    older, younger = two(1)
    older.run([20, 18, 16, *[13.9, 14.1] * 47])  # To 265.5 °C·h.
    older.send(log([20] * 97, start=younger.cast_at, sensor="cube"))
    record(scene, younger.id, 16, 17, also_for=[older.id])
    assert record(scene, younger.id, 16, 17.1, also_for=[older.id], sensor="cube")["maturity"] == 320
    older.run([14.1, 13.9] * 11)
    assert (younger.readiness, older.readiness) == ("ready", "curing")
    assert "maturity of its specimens" in older.gate["reasons"][0]["message"]
    older.run([13.9, 14.1] * 2)
    assert (older.readiness, older.view["source"], older.view["safe_cube_mpa"]) == ("ready", "test", 16)


def test_a_low_result_holds_every_pour_that_shares_it_and_one_confirmation_frees_them(scene, two):
    older, younger = two(1)
    older.steady(20)
    record(scene, younger.id, 16.1, 17, also_for=[older.id])
    assert older.holds == []  # Compared at the specimens' age, though its sensors now show 17.6.
    record(scene, younger.id, 15.5, 17, also_for=[older.id])
    assert older.holds == younger.holds == ["test_contradiction"]
    confirm(scene, *void(scene, younger.id, 2)["doubts"])
    assert older.holds == younger.holds == scene.get("doubts", open=True)["items"] == []


@pytest.mark.parametrize(
    ("sensor", "words"), [("typo", "nothing has been heard"), ("hall/air", "air"), (None, "in the concrete")]
)
def test_the_specimens_sensor_must_be_one_that_can_have_lain_in_them(scene, two, sensor, words):
    older, younger = two(1)
    older.steady(1, sensors=[*older.sensors, "hall/air"])
    assert words in record(scene, younger.id, 1, 1, sensor=sensor or older.sensors[0], status=422)["detail"]


def test_the_pours_that_need_a_test_are_listed_first_and_soonest_first(scene, cast):
    by_sensors, late, early, tested = (
        cast(),
        cast(0, hours_ago=1),
        cast(0, hours_ago=3),
        cast(0, hours_ago=20),
    )
    by_sensors.steady(1)
    record(scene, tested.id, 20, 21)
    listed = [(pour["id"], pour["needs_test"]) for pour in scene.get("tests", "waiting")["items"]]
    assert listed == [(early.id, True), (late.id, True), (by_sensors.id, False)]


def test_the_presss_sheet_is_stored_whole_or_not_at_all_and_can_be_sent_again(scene, two, clock, api_as):
    older, younger = two()
    clock.advance(hours=18)
    lab = api_as("lab")

    def send(*rows, status=201):
        text = "Pour,Tested,Result 1 (MPa),Result 2 (MPa),Also for\n" + "\n".join(rows)
        return answer(lab.post("/tests/file", data={"basis": "cube"}, files={"file": text.encode()}), status)

    row = f"{younger.id},2026-06-02 02:00,17,18,{older.id}"
    assert send(row, "nowhere,2026-06-02 02:00,17,18,", status=422)["errors"][0]["field"] == "row 3"
    assert "two specimens" in send(f"{older.id},2026-06-02 02:00,17,,", status=422)["detail"]
    assert younger.view["tests"] == []
    assert (len(send(row)["items"]), older.readiness) == (1, "ready")
    void(scene, younger.id, 1)
    assert (send(row)["items"], older.readiness) == ([], "curing")


def test_specimens_keep_their_maturity_when_their_sensors_old_readings_are_dropped(scene, api, two, clock):
    _, pour = two()
    clock.advance(hours=16)
    pour.send(log([20] * 97, start=pour.cast_at, sensor="cube"))
    record(scene, pour.id, 16, 17, sensor="cube")
    api.put("/settings/readings", json={"drop_unused": True})
    clock.advance(days=91)
    for _ in range(keeping.SHARES):
        clock.advance(seconds=keeping.EVERY_S)
        keeping.drop_unused_readings(scene.plant)
    record(scene, pour.id, 40, 41)
    assert pour.view["tests"][0]["maturity"] == 320
