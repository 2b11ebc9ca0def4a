import pytest

from services.settings import Settings
from tests.services.pages.board.reading import Shown
from tests.support.uplinks import Uplinks

PAGE = "/unread-messages/1"


def submit(web, address, status=200, **changes):
    form = Shown(web.get(address)).forms[address]
    return Shown(web.post(address, data=form | changes, follow_redirects=True), status)


def test_an_engineer_points_at_the_probe_and_corrects_its_unit(plant, web_as, scene):
    uplinks, web = Uplinks(plant), web_as("engineer")
    for device in ("box", "twin"):
        uplinks.send({"kanal_a": 77, "<marquee>": 3.6}, device, minutes=1)
    assert "2 devices not understood" in Shown(web.get("/sensors")).text()
    assert PAGE in Shown(web.get("/unread-messages")).links
    assert "marquee" not in Shown(web.get(PAGE)).tags
    refused = submit(web, PAGE, 422, **{"meaning-0": "probe celsius"})
    assert "would be 77.0 °C" in refused.text("faults")
    assert refused.forms[PAGE]["meaning-0"] == ["probe celsius"]
    assert "value_is_right" in refused.forms[PAGE]
    stored = submit(web, PAGE, **{"meaning-0": "probe celsius"}, value_is_right="true", also_for="2")
    assert "look for box/kanal_a" in stored.text()
    assert "No question is open" in Shown(web.get("/unread-messages")).text()
    uplinks.send({"kanal_a": 77}, minutes=1)
    assert PAGE in Shown(web.get("/sensors/box%2Fkanal_a")).links
    submit(web, PAGE, 422, **{"meaning-0": "probe fahrenheit"})
    submit(web, PAGE, **{"meaning-0": "probe fahrenheit"}, reason="It sends °F")
    uplinks.send({"kanal_a": 77}, minutes=1)
    assert scene.get("sensors", "box/kanal_a")["celsius"] == 25


def test_an_operator_sees_the_message_but_no_form(plant, web_as):
    Uplinks(plant).send({"kanal_a": 23.5})
    page = Shown(web_as("operator").get(PAGE))
    assert "23.5" in page.text("payload")
    assert set(page.forms) == {"/sign-out"}


@pytest.mark.parametrize(("role", "shown"), [("admin", True), ("engineer", False)])
def test_only_an_admin_sees_the_brokers_address_and_login(app, web_as, role, shown):
    app.state.settings = Settings(sensors_host="0.0.0.0", sensors_port_v5=1884, sensors_password="s3cret")
    text = Shown(web_as(role).get("/connect-sensor")).text()
    assert ["s3cret" in text, "1884" in text, "Address testserver" in text] == [shown] * 3


def test_an_admin_chooses_to_drop_old_readings(web, scene):
    submit(web, "/settings/readings", drop_unused="true")
    assert scene.get("settings", "readings") == {"drop_unused": True}
