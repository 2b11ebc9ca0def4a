import base64
import hmac
from threading import Thread

import pytest

from services.plant.core.event_types import EVENT_TYPES
from services.plant.webhooks import delivery, posting
from tests.support.jobs import run_due_jobs
from tests.support.processes import eventually
from tests.support.receiver import Receiver
from tests.support.scenes import answer
from tests.support.stack import free_port


@pytest.fixture
def receiver():
    with Receiver() as listening:
        yield listening


class Hook:
    def __init__(self, api, plant, receiver):
        self.api, self.plant = api, plant
        self.settings = {
            "url": f"{receiver.url}?key=hush",
            "types": ["liftgate.lift.*", "liftgate.device.due"],
        }
        self.issued = answer(api.post("/webhooks", json=self.settings), 201)
        self.path = f"/webhooks/{self.issued['id']}"

    def happen(self, *types):
        with self.plant.transaction() as tx:
            for type in types:
                tx.emit(type, "Ä-1", **dict.fromkeys(EVENT_TYPES[type]))
        self.work()

    def work(self):
        delivery.start_deliveries(self.plant)
        run_due_jobs(self.plant)

    def change(self, **changes):
        answer(self.api.put(self.path, json=self.settings | changes))
        self.work()

    def state(self):
        return answer(self.api.get(self.path))

    def log(self, key):
        return [one[key] for one in reversed(answer(self.api.get(f"{self.path}/deliveries"))["items"])]


@pytest.fixture
def hook(api, plant, receiver, monkeypatch):
    # A turn ends by the wall clock, and the next would wait for the plant's, which stands still.
    monkeypatch.setattr(delivery, "TURN_S", 60)
    monkeypatch.setattr(posting, "ANSWER_WITHIN_S", 60)
    return Hook(api, plant, receiver)


def kinds(receiver):
    return [event["type"].removeprefix("liftgate.") for event in receiver.events]


def test_the_events_asked_for_arrive_in_order_as_the_log_has_them(hook, receiver, api):
    hook.happen("lift.approved", "element.cast", "device.due", "device.moved", "lift.completed")
    assert kinds(receiver) == ["lift.approved", "device.due", "lift.completed"]
    assert receiver.events[-1] == answer(api.get("/events"))["items"][-1]
    assert (hook.state()["waiting"], hook.log("delivered")) == (0, [True] * 3)


def test_the_signature_is_the_standards_hmac_of_id_time_and_body(hook, receiver):
    hook.happen("lift.approved")
    ((headers, body),) = receiver.requests
    key = base64.b64decode(hook.issued["secret"].removeprefix("whsec_"))
    signed = f"{receiver.events[0]['id']}.1780293600.".encode() + body
    assert (
        headers["webhook-signature"] == f"v1,{base64.b64encode(hmac.digest(key, signed, 'sha256')).decode()}"
    )
    assert (headers["webhook-id"], headers["webhook-timestamp"]) == (receiver.events[0]["id"], "1780293600")


def test_a_failure_is_tried_ever_more_slowly_and_later_events_wait_behind_it(hook, receiver, clock):
    receiver.answers = [500] * 12
    hook.happen("lift.approved", "lift.withdrawn")
    for tries, wait_s in enumerate([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 600, 600], 1):
        clock.advance(seconds=wait_s - 0.1)
        hook.work()
        assert (len(receiver.requests), hook.state()["failures"]) == (tries, tries)
        clock.advance(seconds=0.1)
        hook.work()
    assert kinds(receiver) == ["lift.approved"] * 13 + ["lift.withdrawn"]
    assert hook.state()["failures"] == 0


def test_a_redirect_is_a_failure_and_is_not_followed(hook, receiver):
    receiver.answers = [307]
    hook.happen("lift.approved")
    assert (len(receiver.requests), hook.log("error")) == (1, ["answered 307: redirects are not followed"])


def test_gone_pauses_a_webhook_and_its_events_wait(hook, receiver, clock):
    receiver.answers = [410]
    hook.happen("lift.approved")
    clock.advance(hours=1)
    hook.happen("lift.completed")
    assert (hook.state()["active"], hook.state()["waiting"]) == (False, 2)
    hook.change(active=True)
    assert kinds(receiver) == ["lift.approved", "lift.approved", "lift.completed"]


def test_an_admin_may_skip_an_event_or_have_it_again_without_waiting_out_the_back_off(hook, receiver):
    receiver.answers = [400]
    hook.happen("lift.approved", "lift.completed")
    (stuck,) = hook.log("sequence")
    hook.change(after=stuck)
    hook.change(after=stuck - 1)
    assert kinds(receiver) == ["lift.approved", "lift.completed"] * 2


def test_a_trickling_answer_is_cut_off(hook, receiver, monkeypatch):
    monkeypatch.setattr(posting, "ANSWER_WITHIN_S", 0.2)
    receiver.answers = ["trickle"]
    hook.happen("lift.approved")
    assert hook.log("error") == ["no answer within 0.2 s"]


def test_slow_receivers_hold_at_most_two_of_a_workers_threads(hook, receiver, plant):
    receiver.answers = ["trickle"] * 2
    hook.happen()
    with plant.transaction() as tx:
        tx.emit("lift.approved", "1", **dict.fromkeys(EVENT_TYPES["lift.approved"]))
    senders = [Thread(target=delivery.deliver, args=(plant, hook.issued["id"])) for _ in range(2)]
    for sender in senders:
        sender.start()
    eventually(lambda: len(receiver.requests) == 2)
    assert delivery.deliver(plant, hook.issued["id"]) > plant.clock()
    assert len(receiver.requests) == 2
    receiver.closing.set()
    for sender in senders:
        sender.join()


def test_proxy_variables_are_not_heeded(hook, receiver, monkeypatch):
    with Receiver() as proxy:
        for name in ("HTTP_PROXY", "http_proxy", "ALL_PROXY"):
            monkeypatch.setenv(name, proxy.url)
        for name in ("NO_PROXY", "no_proxy"):
            monkeypatch.delenv(name, raising=False)
        hook.happen("lift.approved")
    assert (len(receiver.requests), proxy.requests) == (1, [])


def test_a_test_is_sent_once_and_its_outcome_is_logged_in_plain_words(hook, receiver, api):
    for url in (receiver.url, f"http://127.0.0.1:{free_port()}", receiver.url.replace("http", "https")):
        hook.change(url=url, active=False)
        answer(api.post(f"{hook.path}/test"), 202)
        hook.work()
    assert kinds(receiver) == ["webhook.test"]
    delivered, refused, no_tls = hook.log("error")
    assert (delivered, refused, no_tls[:10]) == (None, "Connection refused", "TLS failed")


def test_secret_and_address_stay_out_of_events_logs_and_later_answers(hook, receiver, api, caplog):
    caplog.set_level("DEBUG")
    receiver.answers = [500]
    hook.happen("lift.approved")
    told = api.get("/events").text + api.get(f"{hook.path}/deliveries").text + caplog.text
    assert "hush" not in told
    assert hook.issued["secret"] not in told + api.get("/webhooks").text
    keyed = {"json": hook.settings, "headers": {"Idempotency-Key": "1"}}
    assert [api.post("/webhooks", **keyed).status_code for _ in range(2)] == [201, 409]


def test_the_log_is_bounded_and_goes_with_its_webhook(hook, receiver, api, clock, monkeypatch):
    monkeypatch.setattr(delivery, "KEPT_DELIVERIES", 2)
    receiver.answers = [200, 200, 500]
    hook.happen("lift.approved", "lift.completed", "lift.approved")
    assert hook.log("number") == [2, 3]
    answer(api.delete(hook.path))
    clock.advance(hours=1)
    hook.work()
    assert (len(receiver.requests), api.get(hook.path).status_code) == (3, 404)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"url": "ftp://127.0.0.1/"}, "url"),
        ({"url": "http://user:word@127.0.0.1/"}, "url"),
        ({"types": ["element.ready"]}, "types[0]"),
        ({"after": 10**30}, "after"),
    ],
)
def test_settings_that_cannot_work_are_refused(api, receiver, change, field):
    refusal = answer(api.post("/webhooks", json={"url": receiver.url} | change), 422)
    assert [error["field"] for error in refusal["errors"]] == [field]
    assert answer(api.get("/webhooks"))["items"] == []
