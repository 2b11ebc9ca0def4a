"""A scheduler's whole exchange with the running product."""

import doctest
import json
import re
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from standardwebhooks import Webhook

from services.runtime.streams import connect
from tests.support.processes import eventually
from tests.support.receiver import Receiver
from tests.support.scenes import BEAM, SOUND_LOOP, Scene, unique

MANUAL = (Path(__file__).parents[4] / "docs" / "integration.md").read_text(encoding="utf-8")
SLOW_TO_COME = "device.due"
PROMISED = {
    "order.received": "order revision lines",
    "order.designed": "order revision marks_needing_attention",
    "order.needs_attention": "order revision marks_needing_attention",
    "order.cancelled": "order revision",
    "element.designed": "element order mark revision anchor required_cube_mpa",
    "element.needs_attention": "element order mark revision status reasons",
    "element.cast": "element order mark pour cast_at anchors_confirmed",
    "element.ready": "element order mark stage",
    "element.not_ready": "element order mark stage reasons",
    "element.held": "element hold cause reason pour",
    "element.hold_ended": "element hold cause reason pour",
    "element.cancelled": "element order mark",
    "lift.approved": "lift element stage devices",
    "lift.completed": "lift element stage devices",
    "lift.refused": "lift element stage devices reasons",
    "lift.withdrawn": "lift element stage devices reasons",
    "lift.cancelled": "lift element stage devices",
    "device.due": "serial article status next_inspection",
    "device.discarded": "serial article",
    "sensor.alarm": "alarm kind message sensor pour",
}
"""The types and keys that 0.1.0 documented. Programs rely on them, so none may go."""


def test_the_manuals_examples_run_as_written(stack, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with Receiver() as receiver:
        names = {
            "URL": stack.url,
            "REDIS_URL": stack.info["redis"]["url"],
            "TOKEN": stack.token("scheduler"),
            "ADMIN_TOKEN": stack.token(),
            "RECEIVER_URL": receiver.url,
            "next_request": lambda: eventually(lambda: receiver.requests)[0],
        }
        # The examples wait without a limit, which here would turn a fault into a hang.
        source = "\n".join(re.findall(r"```pycon\n(.*?)```", MANUAL, re.DOTALL))
        source = source.replace("time.sleep(0.1)", "pause()").replace("block=0", "block=60_000")
        pauses = iter([0.05] * 1200)
        names["pause"] = lambda: time.sleep(next(pauses))
        examples = doctest.DocTestParser().get_doctest(source, names, "integration.md", None, 0)
        results = doctest.DocTestRunner().run(examples)
    assert (results.failed, results.attempted) == (0, MANUAL.count(">>> "))


def test_a_revision_and_a_cancellation_by_stream_spare_the_cast_piece(stack):
    scene, redis, order_id = Scene(stack.api()), connect(stack.info["redis"]["url"]), unique("streamed")

    def publish(revision, **changes):
        order = {"id": order_id, "revision": revision, "lines": [BEAM | {"quantity": 2} | changes]}
        redis.xadd("liftgate:orders", {"data": json.dumps(order)})

    def settled(revision):
        order = scene.api.get(f"/orders/{order_id}").json()
        return order.get("revision") == revision and order["status"] != "pending" and order

    publish(1)
    cast, uncast = (piece["id"] for piece in eventually(lambda: settled(1))["elements"])
    scene.pour(cast)
    anchors = scene.get("elements", cast)["design"]["anchor"]["article"]

    publish(3, length_mm=7000, weight_kn=50)
    publish(2, quantity=9)
    assert len(eventually(lambda: settled(3))["elements"]) == 2
    assert scene.get("elements", uncast)["design"]["anchor"]["article"] != anchors
    assert [event["data"]["element"] for event in scene.events("element.held", element=cast)] == [cast]

    cancellation = {"specversion": "1.0", "id": "1", "source": "urn:test", "type": "order.cancel"}
    redis.xadd("liftgate:orders", {"data": json.dumps(cancellation | {"data": {"id": order_id}})})
    cancelled = eventually(lambda: (order := settled(3))["status"] == "cancelled" and order)
    assert [piece["id"] for piece in cancelled["elements"]] == [cast]


def a_day_at_the_plant(stack):
    scene = Scene(stack.api())
    troubled = scene.order(BEAM | {"length_mm": 30_000, "width_mm": 3000, "weight_kn": 1300})
    scene.post(f"/orders/{troubled['id']}/cancel", status=200)
    piece = scene.strong_piece()
    request = scene.lift_request(piece)
    scene.post(f"/lifts/{scene.post('/lifts', request)['id']}/cancel", status=200)
    scene.post("/lifts", request)
    hold = scene.post("/holds", {"element": piece, "reason": "A crack"})
    scene.refusal(request)
    scene.post(f"/holds/{hold['id']}/end", {"reason": "Only a stain"}, 200)
    scene.post(f"/lifts/{scene.post('/lifts', request)['id']}/complete", status=200)
    scene.post(
        f"/devices/{request['devices'][0]}/inspections", {"findings": SOUND_LOOP | {"broken_wires": 9}}
    )
    scene.device(inspected_days_ago=350)
    ahead = {"time": (datetime.now(UTC) + timedelta(hours=1)).isoformat(), "celsius": 20}
    stack.publish([(f"liftgate/sensors/{unique('ahead')}/temperature", ahead)])


@pytest.mark.parametrize("left_out", [SLOW_TO_COME, pytest.param(None, marks=pytest.mark.long)])
def test_each_promised_event_comes_by_webhook_stream_and_http_with_its_data(stack, left_out):
    promised = {type: set(keys.split()) for type, keys in PROMISED.items() if type != left_out}
    api, redis = stack.api(), connect(stack.info["redis"]["url"])
    with Receiver() as receiver:
        hook = api.post("/webhooks", json={"url": receiver.url}).json()
        try:
            a_day_at_the_plant(stack)
            eventually(
                lambda: {f"liftgate.{t}" for t in promised} <= {e["type"] for e in receiver.events}, 90
            )
        finally:
            api.delete(f"/webhooks/{hook['id']}")
    sent = [Webhook(hook["secret"]).verify(body, headers) for headers, body in list(receiver.requests)]
    assert sent == api.get("/events", params={"after": hook["after"], "limit": len(sent)}).json()["items"]

    def streamed():
        entries = redis.xrange("liftgate:events", f"{hook['after'] + 1}-0", count=len(sent))
        return [json.loads(fields[b"data"]) for _, fields in entries]

    eventually(lambda: streamed() == sent)
    for event in sent:
        assert promised.get(event["type"].removeprefix("liftgate."), set()) <= event["data"].keys(), event
