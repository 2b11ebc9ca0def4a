from datetime import UTC, datetime, timedelta

import pytest

from tests.services.pages.board.reading import Shown
from tests.support.browser import assert_accessible, click_through
from tests.support.scenes import BEAM, Scene


def log_of(start, edge=20):
    rows = (
        f"{start + timedelta(minutes=10 * n):%Y-%m-%d %H:%M},{30 + n / 4},{edge},{8 + n % 3},{50 + n}"
        for n in range(13)
    )
    return "\n".join(["Time,Core (°C),Edge (°C),Air (°C),RH (%)", *rows])


LOG = log_of(datetime(2026, 6, 1, 3, tzinfo=UTC))


@pytest.fixture
def page_of(web, scene):
    pour = scene.pour(*scene.pieces(BEAM), hours_ago=4, sensors=["Core", "E"])
    path = f"/pours/{pour}/log"

    def post(log, form=None, status=200, **typed):
        shown = Shown(web.post(path, data={**(form or {}), **typed}, files={"file": ("l.csv", log)}), status)
        return shown, shown.forms.get(path)

    return post, lambda: {one["id"]: one["readings"] for one in scene.get("pours", pour)["sensors"]}


def test_a_file_is_plotted_and_its_channels_are_chosen_before_anything_is_stored(page_of):
    post, stored = page_of
    shown, form = post(LOG, store="true")
    assert "Core 13 readings, 30.0 to 33.0 °C" in shown.text("preview")
    assert "Not chosen for you: air temperature" in shown.text("preview")
    assert "Not read: RH (%) (humidity)" in shown.text("preview")
    assert ([form[f"sensor of {n}"] for n in range(3)], stored()) == (
        [["Core"], [""], [""]],
        {"Core": 0, "E": 0},
    )
    assert "different sensor" in post(LOG, form | {"sensor of 1": "Core"}, 422, store="true")[0].text(
        "faults"
    )
    assert "26 readings stored" in post(LOG, form | {"sensor of 1": "E"}, store="true")[0].text()
    assert stored() == {"Core": 13, "E": 13}


def test_another_file_than_the_one_that_was_seen_is_shown_first(page_of):
    post, stored = page_of
    _, form = post(LOG)
    shown, again = post(LOG.replace(",20,", ",21,"), form | {"sensor of 1": "E"}, store="true")
    assert ("21.0 °C" in shown.text("preview"), again["sensor of 1"], stored()["Core"]) == (True, [""], 0)


def test_a_file_that_contradicts_the_stored_readings_is_saved_only_in_doubt(page_of):
    post, _ = page_of
    post(LOG, post(LOG)[1] | {"sensor of 1": "E"}, store="true")
    warmer = log_of(datetime(2026, 6, 1, 3, 5, tzinfo=UTC), edge=45)
    shown, form = post(warmer, post(warmer)[1] | {"sensor of 1": "E"}, store="true")
    assert "Save it in doubt" in shown.text("preview")
    assert "readings stored" in post(warmer, form, store="true", in_doubt="true")[0].text()


@pytest.mark.browser
def test_the_browser_keeps_the_file_from_the_plot_to_the_storing(stack, browse):
    scene = Scene(stack.api())
    pour = scene.pour(*scene.pieces(BEAM), hours_ago=3, sensors=["bed 4 edge"])
    page = browse(stack, "engineer")
    page.goto(f"/pours/{pour}/log")
    log = log_of(datetime.now(UTC) - timedelta(hours=3, minutes=35)).encode()
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "l.csv", "mimeType": "text/csv", "buffer": log}
    )
    page.get_by_role("button", name="Show what is in it").click()
    page.get_by_label("Sensor for Edge").select_option("bed 4 edge")
    assert_accessible(page)
    click_through(page.get_by_role("button", name="Store the readings"))
    assert "9 readings stored" in page.inner_text("main")
