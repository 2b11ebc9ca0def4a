"""kill -9 of each part in turn, under load. `make faults` runs these on both stacks."""

import time
from collections import Counter

import httpx2
import pytest

from tests.faults.load import Load
from tests.support.processes import eventually, frozen
from tests.support.production import chosen_stack
from tests.support.scenes import BEAM, Scene, unique

pytestmark = pytest.mark.long

KILLS = 3


@pytest.fixture(scope="module")
def shared_stack(tmp_path_factory):
    with chosen_stack(tmp_path_factory.mktemp("faults") / "data") as running:
        yield running
        assert running.cli("verify").returncode == 0


@pytest.fixture
def stack(shared_stack):
    """Whatever the test before left it in the middle of."""
    eventually(shared_stack.healthy)
    return shared_stack


def keeps_working(stack, load):
    """Waits until new orders are accepted and new readings are stored."""
    eventually(stack.healthy)
    orders, readings = len(load.orders), load.stored_readings()
    eventually(lambda: len(load.orders) > orders + 10 and load.stored_readings() > readings + 100)


@pytest.mark.parametrize("fault", ["worker", "ingest", "api", "redis", "redis wiped", "broker", "database"])
def test_nothing_acknowledged_is_lost_and_the_plant_recovers_unaided(stack, fault, capsys):
    with Load(stack) as load:
        for _ in range(KILLS):
            keeps_working(stack, load)
            stack.crash(fault.split()[0], wipe="wiped" in fault)
        keeps_working(stack, load)
    scene = Scene(stack.api())
    eventually(lambda: not scene.get("orders", status="pending")["items"], 120)

    designed = Counter(event["subject"] for event in scene.events("order.designed"))
    pieces = Counter(event["data"]["order"] for event in scene.events("element.designed"))
    assert [order for order in load.orders if (designed[order], pieces[order]) != (1, 2)] == []
    assert load.other_statuses <= {503}

    if fault == "broker":
        # What a broker has taken but not yet handed on dies with it. The rest must arrive.
        time.sleep(3)
    else:
        eventually(lambda: load.stored_readings() == load.readings)
    lost = load.readings - load.stored_readings()
    with capsys.disabled():
        print(f"\n{fault}: {KILLS} kills, {len(load.orders)} orders, {load.readings} readings, {lost} lost")


def part_is_unwell(stack, part):
    response = httpx2.get(f"{stack.url}/healthz", trust_env=False)
    return response.status_code == 503 and not response.json()["parts"][part]


def test_while_redis_is_out_orders_are_accepted_and_the_gate_answers(stack):
    scene = Scene(stack.api())
    request, order = scene.lift_request(scene.strong_piece()), unique("PO")
    with frozen(*stack.pids("redis")):
        scene.post("/orders", {"id": order, "lines": [BEAM]}, 202)
        assert scene.post("/lifts", request)["status"] == "approved"
        eventually(lambda: part_is_unwell(stack, "worker"))
        assert scene.get("orders", order)["status"] == "pending"
    eventually(lambda: scene.get("orders", order)["status"] == "designed")
    eventually(stack.healthy)


@pytest.mark.parametrize("part", ["ingest", "worker"])
def test_a_stuck_part_is_unhealthy_though_its_process_lives(stack, part):
    with frozen(*stack.pids(part)):
        eventually(lambda: part_is_unwell(stack, part))
    eventually(stack.healthy)
