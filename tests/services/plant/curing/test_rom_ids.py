"""Two probes on one Tasmota. The cool one is cut off, and its name passes to the warm one."""

import json
import random
from datetime import UTC

import pytest

from services.ingest.decoder import Decoder
from services.ingest.message import Message
from services.ingest.storing import store_messages
from services.plant.sensors.sources import PRESETS
from tests.services.ingest.samples import TASMOTA, tasmota

FIRST, SECOND = "bed-1/DS18B20-1", "bed-1/DS18B20-2"
COOL, WARM, SPARE = (
    {"Id": rom_id, "Temperature": celsius}
    for rom_id, celsius in (("000008C02C3A", 20), ("01191F1A2B3C", 28), ("02161C0D4E5F", 24))
)


def telemetry(clock, hours, *probes):
    """A message every half hour from now, with the clock moved past the last."""
    messages = []
    for _ in range(hours * 2):
        named = {f"DS18B20-{n}": probe for n, probe in enumerate(probes, 1)}
        body = tasmota(named, clock.now.replace(tzinfo=None).isoformat())
        messages.append(Message(TASMOTA, json.dumps(body).encode(), clock.now))
        clock.advance(minutes=30)
    return messages


@pytest.fixture
def deliver(plant):
    return lambda messages: store_messages(plant, Decoder(PRESETS, UTC), messages)


def earned(pour):
    return [(sensor["readings"], sensor["maturity"]) for sensor in pour.view["sensors"]]


def test_a_pour_earns_nothing_from_the_probe_that_takes_over_its_sensors_name(scene, cast, clock, deliver):
    pour = cast([FIRST])
    deliver(telemetry(clock, 5, COOL, WARM, SPARE))
    assert pour.alarms == []
    deliver(telemetry(clock, 15, WARM, SPARE))
    assert earned(pour) == [(10, 4.5 * 20)]
    assert (pour.refused_for, pour.alarms) == (["strength_low"], ["renumbered"])
    [alarm] = scene.get("alarms")["items"]
    assert f"from probe {COOL['Id']} to probe {WARM['Id']}" in alarm["message"]


@pytest.mark.parametrize("seed", range(6))
def test_the_result_is_the_same_in_any_order_and_whenever_the_pour_is_registered(cast, clock, deliver, seed):
    messages = (
        telemetry(clock, 3, COOL, WARM) + telemetry(clock, 2, WARM, SPARE) + telemetry(clock, 1, COOL, WARM)
    )
    random.Random(seed).shuffle(messages)
    deliver(messages[: seed * 3])
    pour = cast([FIRST, SECOND], pieces=[], hours_ago=6)
    for message in messages[seed * 3 :] + messages[:2]:
        deliver([message])
    assert earned(pour) == [(6, 2.5 * 20), (6, 2.5 * 28)]
    assert pour.alarms == ["renumbered", "renumbered"]


def test_a_new_probe_for_the_next_pour_counts_and_is_no_alarm(cast, clock, deliver):
    stripped = cast([FIRST])
    deliver(telemetry(clock, 20, COOL, SPARE))
    stripped.demould()
    deliver(telemetry(clock, 2, WARM, SPARE))
    following = cast([FIRST], hours_ago=1)
    assert (earned(stripped), earned(following)) == ([(40, 19.5 * 20)], [(2, 0.5 * 28)])
    assert following.alarms == []


@pytest.mark.parametrize("named_late", [False, True])
def test_yard_air_ends_when_its_name_passes_to_a_probe_in_concrete(cast, clock, deliver, named_late):
    pour = cast()
    pour.steady(20)
    pour.demould()
    yard = {"sensor": FIRST, "since": clock.now.isoformat()}
    messages = telemetry(clock, 2, COOL, WARM) + telemetry(clock, 3, WARM, SPARE)
    deliver(messages * named_late)
    pour.post("yard-sensor", yard)
    deliver(messages)
    # The pour's own probe ends just before its reading at 20 h. Four cool readings of air add 1.5 h.
    assert pour.view["safe_cube_mpa"] == pytest.approx(0.8 * (19 + 50 / 60 + 1.5), abs=1e-3)
    assert pour.alarms == ["renumbered"]
