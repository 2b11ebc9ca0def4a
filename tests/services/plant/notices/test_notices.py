"""Messages to people, against a mail server and an HTTP server of our own."""

import io
import json
import logging
from datetime import timedelta

import pytest

from services.plant.access.users import NewUser, create_user, set_disabled, user_named
from services.plant.attention.alarms import Cause, clear_alarms, raise_alarms
from services.plant.beds.watch import watch_plans
from services.plant.devices.due import announce_due_devices
from services.plant.notices import delivery
from tests.support.jobs import run_due_jobs
from tests.support.mail import MailServer, text_of
from tests.support.processes import eventually
from tests.support.receiver import Receiver
from tests.support.scenes import BEAM, Scene, answer, unique
from tests.support.stack import free_port

SECRET = "s3cr3t-t0ken"


@pytest.fixture
def mail():
    with MailServer() as server:
        yield server


@pytest.fixture
def tell(plant):
    def run():
        delivery.start_notices(plant)
        run_due_jobs(plant)

    return run


@pytest.fixture
def service_log(caplog):
    """All that reaches the root logger, which is where the service's log is written from."""
    caplog.set_level(logging.DEBUG)
    handler = logging.StreamHandler(io.StringIO())
    logging.root.addHandler(handler)
    yield handler.stream
    logging.root.removeHandler(handler)


def recipient(scene, address, *topics, **more):
    return scene.post("/recipients", {"name": "Night shift", "address": address, "topics": topics, **more})[
        "id"
    ]


def log_of(scene, id):
    return [(sent["delivered"], sent["error"]) for sent in scene.get("recipients", id, "deliveries")["items"]]


def late_pour(scene):
    """Five hours old, with a probe that has never been heard, and due half an hour ago."""
    pour = scene.pour(*scene.pieces(), hours_ago=5, sensors=[unique("probe")])
    answer(
        scene.api.post(
            f"/pours/{pour}/plan", json={"strip_by": (scene.now - timedelta(minutes=30)).isoformat()}
        )
    )
    return pour


def test_a_late_pour_is_mailed_once(scene, plant, mail, tell):
    id = recipient(scene, mail.address, "late")
    pour = late_pour(scene)
    for _ in range(2):
        watch_plans(plant)
        tell()
    (message,) = mail.messages
    assert (message["subject"], mail.envelopes[0].rcpt_tos) == (
        f"Liftgate: Pour {pour} is late",
        ["shift@example.com"],
    )
    assert f"01 Jun 06:00: Pour {pour} is not strong enough" in text_of(message)
    assert log_of(scene, id) == [(True, None)]


def test_a_late_pour_reaches_a_mail_server_through_the_real_queue_and_worker(stack, mail):
    scene = Scene(stack.api())
    id = recipient(scene, mail.address, "late")
    try:
        pour = late_pour(scene)
        eventually(lambda: any(pour in text_of(message) for message in mail.messages), 90)
    finally:
        scene.api.delete(f"/recipients/{id}")


def test_a_hold_on_a_pour_is_one_message_and_its_words_stay_text(scene, mail, tell):
    recipient(scene, mail.address, "holds")
    pour = scene.pour(*scene.pieces(*[{**BEAM, "mark": mark} for mark in "ABC"]))
    scene.post("/holds", {"pour": pour, "reason": "<b>Crack</b>\nBcc: other@example.com"})
    tell()
    (message,) = mail.messages
    assert text_of(message).count("is on hold") == 1
    assert (message["bcc"], mail.envelopes[0].rcpt_tos) == (None, ["shift@example.com"])
    assert message.get_content_type() == "text/plain"


def test_only_the_chosen_topics_are_told_and_many_causes_share_a_message(scene, plant, mail, tell):
    recipient(scene, mail.address, "devices", "late")
    serials = [scene.device(inspected_days_ago=days) for days in (350, 400)]
    announce_due_devices(plant)
    with plant.transaction() as tx:
        raise_alarms(tx, {Cause("silent", "probe"): "The probe is silent."})
    tell()
    (message,) = mail.messages
    assert message["subject"] == "Liftgate: Devices due for inspection (2)"
    assert f"{serials[0]} (TLL18) is due" in text_of(message)
    assert f"{serials[1]} (TLL18) is overdue" in text_of(message)
    assert "silent" not in text_of(message)


def test_an_alarm_that_comes_and_goes_is_told_once_an_hour(scene, plant, clock, mail, tell):
    recipient(scene, mail.address, "alarms")
    counts = []
    for minutes in (0, 30, 40):
        clock.advance(minutes=minutes)
        with plant.transaction() as tx:
            raise_alarms(tx, {Cause("silent", "probe"): "The probe is silent."})
            clear_alarms(tx, [Cause("silent", "probe")])
        tell()
        counts.append(len(mail.messages))
    assert counts == [1, 1, 2]


def test_a_message_that_fails_is_tried_again_with_what_has_happened_since(scene, clock, mail, tell):
    id, (piece,) = recipient(scene, mail.address, "holds"), scene.pieces()
    mail.refusals.append("451 Try later")
    scene.post("/holds", {"element": piece, "reason": "First"})
    tell()
    assert (mail.messages, scene.get("recipients", id)["failures"]) == ([], 1)
    scene.post("/holds", {"element": piece, "reason": "Second"})
    clock.advance(seconds=2)
    tell()
    (message,) = mail.messages
    assert all(reason in text_of(message) for reason in ("First", "Second"))
    assert [delivered for delivered, _ in log_of(scene, id)] == [True, False]


def test_nothing_is_kept_for_a_paused_recipient(scene, api, mail, tell):
    id, (piece,) = recipient(scene, mail.address, "holds", active=False), scene.pieces()
    scene.post("/holds", {"element": piece, "reason": "While paused"})
    answer(api.put(f"/recipients/{id}", json={"name": "Night shift", "topics": ["holds"]}))
    scene.post("/holds", {"element": piece, "reason": "Afterwards"})
    tell()
    assert [("While paused" in text_of(one), "Afterwards" in text_of(one)) for one in mail.messages] == [
        (False, True)
    ]


def test_passing_over_other_events_loses_none_that_is_wanted(scene, mail, tell, monkeypatch):
    monkeypatch.setattr(delivery, "LONGEST_LAG", 0)
    recipient(scene, mail.address, "holds")
    (piece,) = scene.pieces()
    tell()
    scene.post("/holds", {"element": piece, "reason": "Crack"})
    scene.device()
    tell()
    assert len(mail.messages) == 1


def test_a_test_tells_what_went_wrong_and_the_secret_shows_nowhere(scene, web, tell, service_log):
    with Receiver() as chat:
        chat.answers = [401, 200]
        id = recipient(scene, f"json://127.0.0.1:{chat.server_port}/{SECRET}")
        closed = recipient(scene, f"json://127.0.0.1:{free_port()}/{SECRET}")
        for tested in (id, id, closed):
            scene.post(f"/recipients/{tested}/test", status=202)
            tell()
    assert chat.events[-1]["title"] == "Liftgate: A test"
    assert log_of(scene, id) == [(True, None), (False, "the login was refused")]
    assert log_of(scene, closed) == [(False, "the server refused the connection")]
    pages = [web.get(f"/settings/messages{path}") for path in ("", f"/{id}", f"/{closed}")]
    assert {page.status_code for page in pages} == {200}
    shown = json.dumps(
        [scene.get("recipients"), scene.events(), [page.text for page in pages], service_log.getvalue()]
    )
    assert SECRET not in shown


@pytest.mark.parametrize(
    "address",
    [
        f"name@{SECRET}",
        f"nothing://{SECRET}",
        f"json://127.0.0.1/{SECRET} json://127.0.0.1/b",
        f"syslog://{SECRET}",
        f"json://127.0.0.1/{SECRET}?template=a.json",
        f"json://127.0.0.1/\n{SECRET}",
    ],
)
def test_a_wrong_address_is_refused_and_not_repeated(api, web, address):
    refused = api.post("/recipients", json={"name": "A", "address": address})
    page = web.post("/settings/messages", data={"name": "A", "address": address})
    assert (answer(refused, 422)["errors"][0]["field"], page.status_code) == ("address", 422)
    assert SECRET not in refused.text + page.text


def test_people_choose_their_own_topics_and_only_an_admin_sets_an_address(scene, web_as, api_as, mail, tell):
    engineer, operator = web_as("engineer"), web_as("operator")
    id = recipient(scene, mail.address, "late", user="Engineer-1")
    chosen = {"topics": ["ready", "doubts"], "active": "true", "address": "json://127.0.0.1:9"}
    assert operator.post(f"/account/messages/{id}", data=chosen).status_code == 404
    assert engineer.post(f"/settings/messages/{id}", data=chosen).status_code == 403
    assert api_as("engineer").get("/recipients").status_code == 403
    assert "Night shift, by E-Mail" in engineer.post(f"/account/messages/{id}", data=chosen).text
    engineer.post(f"/account/messages/{id}/test")
    tell()
    assert "Chosen: doubts that stop a lift, ready beds." in text_of(mail.messages[0])


def test_a_disabled_user_is_told_nothing_then_or_later(scene, plant, web, mail, tell):
    def hold_while(disabled, reason):
        plant.write(lambda tx: set_disabled(tx, user_named(tx, "Foreman"), disabled))
        scene.post("/holds", {"element": piece, "reason": reason})
        tell()

    plant.write(lambda tx: create_user(tx, NewUser(name="Foreman", role="engineer")))
    piece = scene.strong_piece()
    recipient(scene, mail.address, "holds", user="Foreman")
    hold_while(True, "Crack")
    assert "its user is disabled" in web.get("/settings/messages").text
    hold_while(False, "Honeycombing")
    (message,) = mail.messages
    assert ("Crack" in text_of(message), "Honeycombing" in text_of(message)) == (False, True)
