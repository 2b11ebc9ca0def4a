"""The streams' steps, one at a time, on a real Valkey."""

import base64
import json

import pytest
from sqlalchemy.exc import OperationalError

from services.plant.streams import events, orders
from services.plant.streams.events import EVENTS, publish_events
from services.plant.streams.orders import DEAD_LETTERS, GROUP, ORDERS, take_orders
from services.runtime.embedded import valkey_command
from services.runtime.layout import Layout
from services.runtime.streams import connect
from tests.support.lone_server import LoneServer
from tests.support.scenes import BEAM, answer
from tests.support.stack import free_port

ORDER = {"id": "PO-Ä1", "lines": [BEAM]}
ENVELOPE = {"specversion": "1.0", "id": "1", "source": "urn:scheduler", "type": "com.example.order.released"}


@pytest.fixture(scope="module")
def valkey(tmp_path_factory):
    layout = Layout(redis_port=free_port())
    with LoneServer(valkey_command(tmp_path_factory.mktemp("valkey"), layout), layout.redis_port):
        yield connect(layout.redis_url)


@pytest.fixture
def redis(valkey):
    valkey.flushall()
    return valkey


def plain(body):
    return {"data": json.dumps(body)}


def take_all(plant, redis, *entries):
    for entry in entries:
        redis.xadd(ORDERS, entry)
    for _ in range(redis.xlen(ORDERS) + 2):
        take_orders(plant, redis, wait_ms=1)
    assert (redis.xlen(ORDERS), redis.xpending(ORDERS, GROUP)["pending"]) == (0, 0)


def dead_letters(redis):
    return [
        {key.decode(): text.decode() for key, text in fields.items()}
        for _, fields in redis.xrange(DEAD_LETTERS)
    ]


@pytest.mark.parametrize(
    "entry",
    [
        plain(ORDER),
        {"order": json.dumps(ORDER, ensure_ascii=False)},
        plain(ENVELOPE | {"data": ORDER, "traceparent": "00-1"}),
        plain(ENVELOPE | {"data_base64": base64.b64encode(json.dumps(ORDER).encode()).decode()}),
        ENVELOPE | plain(ORDER),
    ],
)
def test_an_order_is_taken_once_in_each_of_its_forms(plant, redis, api, entry):
    take_all(plant, redis, entry, entry)
    assert len(answer(api.get("/orders/PO-Ä1"))["elements"]) == 1
    assert dead_letters(redis) == []


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        ({"data": "{"}, "line 1, column 2: is not valid JSON"),
        ({"id": "PO-1", "lines": "[]"}, "the entry must have one field"),
        (plain(ORDER | {"id": "bad", "lines": [BEAM | {"lenght_mm": 1}]}), "lines[0].lenght_mm: unknown key"),
        (plain(ORDER | {"lines": [BEAM | {"quantity": 2}]}), "revision: revision 1 of 'PO-Ä1' is stored"),
        (plain(ENVELOPE), "data: must be a JSON object"),
        (plain(ENVELOPE | {"type": "order.cancelled", "data": {"id": "nil"}}), "there is no order 'nil'"),
    ],
)
def test_a_bad_entry_goes_to_the_dead_letters_with_the_reason_and_the_next_is_taken(
    plant, redis, api, entry, reason
):
    take_all(plant, redis, plain(ORDER), entry, plain(ORDER | {"id": "next"}))
    (letter,) = dead_letters(redis)
    assert letter["reason"].startswith(reason)
    assert letter["data"] in entry.values()
    assert {order["id"] for order in answer(api.get("/orders"))["items"]} == {"PO-Ä1", "next"}


def test_an_entry_stays_pending_while_the_database_is_down(plant, redis, api, monkeypatch):
    def down(_tx, _order):
        raise OperationalError("INSERT", None, Exception("database or disk is full"))

    with monkeypatch.context() as patched:
        patched.setattr(orders, "submit_order", down)
        with pytest.raises(OperationalError):
            take_all(plant, redis, plain(ORDER))
    assert (redis.xpending(ORDERS, GROUP)["pending"], dead_letters(redis)) == (1, [])
    take_all(plant, redis)
    assert api.get("/orders/PO-Ä1").is_success


def test_an_entry_left_with_another_consumer_is_reclaimed_once_stale(plant, redis, api):
    take_all(plant, redis)
    entry_id = redis.xadd(ORDERS, plain(ORDER))
    redis.xreadgroup(GROUP, "gone", {ORDERS: ">"})
    take_orders(plant, redis, wait_ms=1)
    assert api.get("/orders/PO-Ä1").status_code == 404
    redis.xclaim(ORDERS, GROUP, "gone", 0, [entry_id], idle=11_000)
    take_all(plant, redis)
    assert api.get("/orders/PO-Ä1").is_success


def test_an_order_published_just_after_a_wipe_is_taken(plant, redis, api):
    take_all(plant, redis)
    redis.flushall()
    take_all(plant, redis, plain(ORDER))
    assert api.get("/orders/PO-Ä1").is_success


def happen(plant, count):
    with plant.transaction() as tx:
        for _ in range(count):
            tx.emit("tablet.enrolled", "T-1", name="Hall 1")


def published(plant, redis):
    while publish_events(plant, redis):
        pass
    return [(entry_id.decode(), json.loads(fields[b"data"])) for entry_id, fields in redis.xrange(EVENTS)]


def logged(api):
    return [(f"{n}-0", event) for n, event in enumerate(answer(api.get("/events?limit=1000"))["items"], 1)]


def test_the_stream_is_the_log_in_order_and_is_the_same_after_a_wipe(plant, redis, api):
    happen(plant, 600)
    assert published(plant, redis) == logged(api)
    redis.flushall()
    happen(plant, 2)
    assert published(plant, redis) == logged(api)


def test_only_the_newest_events_are_kept_and_refilled(plant, redis, api, monkeypatch):
    monkeypatch.setattr(events, "KEPT_EVENTS", 5)
    for _ in range(2):
        happen(plant, 8)
        assert published(plant, redis) == logged(api)[-5:]


def test_what_a_consumer_trimmed_is_not_published_again(plant, redis, api):
    published(plant, redis)
    redis.xtrim(EVENTS, 0, approximate=False)
    happen(plant, 1)
    assert published(plant, redis) == logged(api)[-1:]


@pytest.mark.parametrize("entry_id", ["2-0", "900-0", "*"])
def test_a_stream_from_before_a_restore_is_replaced(plant, redis, api, entry_id):
    redis.xadd(EVENTS, plain({"id": "of a log that is no more"}), id=entry_id)
    happen(plant, 3)
    assert published(plant, redis) == logged(api)
