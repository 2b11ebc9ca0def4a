import json
import re
from contextlib import suppress
from copy import deepcopy
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.curing.reading import Reading, SetAside
from domain.errors import BadInput
from services.ingest.decoder import Decoder
from services.ingest.message import Message
from services.plant.sensors.sources import PRESETS, SensorSources, Source
from tests.services.ingest.samples import (
    CHIRPSTACK,
    EUI,
    SHELLY,
    TASMOTA,
    THINGS_STACK,
    chirpstack,
    tasmota,
    things_stack,
)

NOW = datetime(2026, 6, 1, 6, tzinfo=UTC)
NOW_S = 1_780_293_600
HELSINKI = ZoneInfo("Europe/Helsinki")
OWN = "liftgate/sensors/TC-1/temperature"
ONE = {"time": "2026-06-01T09:00:00+03:00", "celsius": 23.9}
LOGGER = {"records": "log", "sensor": "box.id", "temperatures": ["t.0", "t.1"], "unit": "fahrenheit"}
SOURCES = (
    *PRESETS,
    Source(format="senml", topic="senml/#"),
    Source(
        format="json",
        topic="logger/+",
        fields=LOGGER | {"time": "ms", "time_format": "unix_ms", "error": "fault"},
    ),
    Source(
        format="json",
        topic="esp/+/state",
        fields={"sensor_level": 2, "temperatures": ["."], "unit": "celsius"},
    ),
)


def read(topic, body, *, at=NOW, delayed=False, sources=SOURCES):
    payload = body if isinstance(body, bytes) else json.dumps(body).encode()
    heard = Decoder(sources, HELSINKI).hear(Message(topic, payload, at, delayed))
    if heard.faults and not heard.readings:
        raise heard.faults[0]
    return heard.readings


def values(topic, body, **options):
    """By sensor: the temperature, or why it is set aside."""
    return {
        r.sensor: r.set_aside or (r.celsius and round(r.celsius, 6)) for r in read(topic, body, **options)
    }


def test_our_own_form_is_one_reading_or_a_list():
    assert read(OWN, ONE) == [Reading("TC-1", NOW, 23.9)]
    assert read(OWN, [ONE, ONE | {"celsius": None}]) == [
        Reading("TC-1", NOW, 23.9),
        Reading("TC-1", NOW, None),
    ]


def test_an_id_may_hold_slashes_and_any_script():
    assert values("liftgate/sensors/Halli Ä/щуп 1/temperature", ONE) == {"Halli Ä/щуп 1": 23.9}


def test_a_byte_order_mark_and_nan_do_not_spoil_a_message():
    (reading,) = read(OWN, b'\xef\xbb\xbf{"time": "2026-06-01T06:00:00Z", "celsius": NaN}')
    assert str(reading.celsius) == "nan"


def test_chirpstack_gives_the_reading_and_its_history_each_at_its_own_time():
    decoded = {
        "battery": 92,
        "temperature": 27.2,
        "history": [{"timestamp": NOW_S - 600.0, "temperature": 26}],
    }
    assert read(CHIRPSTACK, chirpstack(decoded)) == [
        Reading(EUI, NOW - timedelta(seconds=29.876544), 27.2),
        Reading(EUI, NOW - timedelta(minutes=10), 26.0),
    ]


@pytest.mark.parametrize(
    ("decoded", "expected"),
    [
        (
            {"Temp_Channel1": 31.5, "Temp_Channel2": "NULL", "BatV": 3.6},
            {"/Temp_Channel1": 31.5, "/Temp_Channel2": None},
        ),
        (
            {"Temp_Channel1": 0, "Temp_Channel2": -0.1},
            {"/Temp_Channel1": "error_flag", "/Temp_Channel2": -0.1},
        ),
        ({"TempC1": "21.5", "TempC3": 0, "TempC_SHT": 18}, {"/TempC1": 21.5, "/TempC3": 0}),
        ({"temperature_chn2": 40, "temperature": 19}, {"/temperature_chn2": 40}),
        ({"temperature_error": "collection failed"}, {"": "error_flag"}),
        ({"temperature": 19, "humidity": 45}, {"/air": 19}),
        ({"battery": 92}, {}),
    ],
)
def test_both_networks_name_each_probe_and_never_take_the_air_for_one(decoded, expected):
    for eui, topic, wrap in ((EUI, CHIRPSTACK, chirpstack), ("A84041000181C061", THINGS_STACK, things_stack)):
        assert values(topic, wrap(decoded)) == {eui + probe: value for probe, value in expected.items()}


@pytest.mark.parametrize(
    ("topic", "body"),
    [
        (THINGS_STACK, things_stack({"temperature": 60}, simulated=True)),
        (THINGS_STACK, things_stack(None) | {"uplink_message": {}}),
        (TASMOTA, tasmota({"ESP32": {"Temperature": 53}, "ANALOG": {"Temperature": 48}})),
        (TASMOTA, tasmota({"AM2301": {"Temperature": 19, "Humidity": 40}})),
        ("shellyplus1/status/switch:0", {"temperature": {"tC": 51}}),
        ("shellyht/status/temperature:0", {"id": 0, "tC": 19.8}),
        ("boiler/status/online", b"yes"),
        (OWN, b""),
    ],
)
def test_simulations_chips_and_other_news_are_neither_readings_nor_bad(topic, body):
    assert read(topic, body) == []


def test_tasmota_speaks_in_the_plants_time_and_its_cold_junction_is_left_out():
    body = tasmota({"MAX31855": {"Temperature": 41.5, "ReferenceTemperature": 25.1, "Error": 0}})
    assert read(TASMOTA, body) == [Reading("bed-1", NOW - timedelta(seconds=30), 41.5)]


def test_tasmota_heeds_its_unit_and_error_and_keeps_an_error_value_recognisable():
    probes = {
        "DS18B20-1": {"Id": "01", "Temperature": 104},
        "DS18B20-2": {"Id": "02", "Temperature": -127},
        "MAX31855": {"ProbeTemperature": 77, "Error": 1},
    }
    assert values(TASMOTA, tasmota(probes, unit="F")) == {
        "bed-1/DS18B20-1": 40,
        "bed-1/DS18B20-2": -127,
        "bed-1/MAX31855": SetAside.ERROR_FLAG,
    }


def test_a_probe_named_by_its_rom_id_keeps_its_name_when_tasmota_renumbers():
    sources = [Source(format="tasmota", topic="tele/+/SENSOR", name_by_rom_id=True)]
    for key in ("DS18B20-3", "DS18B20-2", "DS18B20"):
        body = tasmota({key: {"Id": "000008C02C3A", "Temperature": 30}})
        assert values(TASMOTA, body, sources=sources) == {"bed-1/000008C02C3A": 30}


def at_half_past_three(arrival, delayed=False):
    """On 25 October 2026 Helsinki shows 03:30 at 00:30 and at 01:30 UTC."""
    body = tasmota({"DS18B20": {"Temperature": 30}}, time="2026-10-25T03:30:00")
    at = datetime.fromisoformat(f"2026-10-25T{arrival}Z")
    return f"{read(TASMOTA, body, at=at, delayed=delayed)[0].time:%H:%M}"


def test_arrival_settles_the_hour_that_comes_twice():
    assert [at_half_past_three(arrival) for arrival in ("00:30:02", "01:29:50", "01:30:02")] == [
        "00:30",
        "01:30",
        "01:30",
    ]
    assert at_half_past_three("01:00:00", delayed=True) == "00:30"


@pytest.mark.parametrize(("arrival", "delayed"), [("01:31:00", True), ("05:00:00", False)])
def test_a_late_message_from_the_hour_that_comes_twice_is_refused(arrival, delayed):
    with pytest.raises(BadInput, match="came twice in Europe/Helsinki"):
        at_half_past_three(arrival, delayed)


@pytest.mark.parametrize(
    ("topic", "body"),
    [
        (SHELLY, {"id": 100, "tC": 30, "tF": 86}),
        (TASMOTA, tasmota({"DS18B20": {"Temperature": 30}}, time="1970-01-01T00:05:00")),
        (CHIRPSTACK, chirpstack({"temperature": 30}, time=None)),
        ("senml/a", [{"n": "a", "u": "Cel", "v": 30}]),
        ("esp/bed-1/state", 30),
    ],
)
def test_a_reading_without_a_time_counts_from_its_arrival_unless_it_was_delayed(topic, body):
    assert [reading[1:4] for reading in read(topic, body)] == [(NOW, 30, None)]
    assert [reading[1:4] for reading in read(topic, body, delayed=True)] == [(NOW, 30, SetAside.NO_TIME)]


def test_a_reading_with_its_own_time_counts_however_late_it_comes():
    assert values(OWN, ONE, delayed=True) == {"TC-1": 23.9}


def test_shelly_reports_a_fault_as_null_or_in_errors():
    name = "shellyplus1-a8032a/temperature:100"
    assert values(SHELLY, {"tC": None}) == {name: None}
    assert values(SHELLY, {"tC": 85, "errors": ["read"]}) == {name: SetAside.ERROR_FLAG}


def test_senml_adds_each_base_until_it_is_replaced():
    pack = [
        {"bn": "bed-1:", "bt": NOW_S - 60, "bu": "Cel", "bv": 20, "n": "core", "v": 1.5},
        {"n": "core", "t": 30, "v": 2},
        {"n": "damp", "u": "%RH", "v": 60},
        {"n": "lid", "vb": True},
        {"bt": 0, "bv": 0, "n": "edge", "u": "K", "t": -120, "v": 303.15},
    ]
    assert read("senml/x", pack) == [
        Reading("bed-1:core", NOW - timedelta(seconds=60), 21.5),
        Reading("bed-1:core", NOW - timedelta(seconds=30), 22),
        Reading("bed-1:edge", NOW - timedelta(seconds=120), pytest.approx(30)),
    ]


LOG = {
    "box": {"id": 7},
    "log": [{"ms": NOW_S * 1000, "t": [68, 86]}, {"ms": NOW_S * 1000, "t": [50], "fault": "open"}],
}


def test_field_paths_read_any_other_json():
    assert read("logger/a", LOG) == [
        Reading("7/t.0", NOW, 20),
        Reading("7/t.1", NOW, 30),
        Reading("7/t.0", NOW, 10, SetAside.ERROR_FLAG),
    ]


@pytest.mark.parametrize(
    ("topic", "body", "reason"),
    [
        (OWN, b"{", "payload: is not JSON"),
        (OWN, b"\xff\xfe", "payload: is not JSON"),
        (OWN, b"[" * 5000, "payload: is not JSON"),
        (OWN, 23.9, "payload: must be a JSON object"),
        (OWN, {"celsius": 20}, "time: is required"),
        (OWN, ONE | {"unit": "F"}, "unit: unknown key"),
        (OWN, ONE | {"celsius": True}, "celsius: "),
        (OWN, ONE | {"celsius": 10**400}, "celsius: "),
        (OWN, [ONE, ONE | {"time": "2026-06-01T09:00:00"}], "[1].time: "),
        (OWN, ONE | {"time": NOW_S}, "time: must be a time with its offset"),
        (OWN, [{}] * 20_001, "over the limit of 20,000 readings"),
        (CHIRPSTACK, chirpstack({"history": [{}] * 20_001}), "over the limit of 20,000 readings"),
        (
            CHIRPSTACK,
            chirpstack({"temperature": 20, "more": [0] * 200}),
            "object: is over the limit of 200 fields",
        ),
        (OWN, b" " * 1_000_001, "the message is over the limit of 1 MB"),
        ("liftgate/sensors//temperature", ONE, "topic: must give the sensor's id"),
        (f"liftgate/sensors/{'x' * 101}/temperature", ONE, "at most 100 characters"),
        ("liftgate/sensors/TC-1/temp", ONE, "topic: is not liftgate/sensors/ID/temperature"),
        (CHIRPSTACK, chirpstack(None), "object: is missing"),
        (
            CHIRPSTACK,
            chirpstack({"history": [{"temperature": 20}]}),
            "object.history[0].timestamp: is required",
        ),
        (TASMOTA, tasmota({"DS18B20": {"Temperature": 70}}, unit=None), "TempUnit: must be C or F"),
        (
            TASMOTA,
            tasmota({"DS18B20": {"Temperature": 20}}, time="2026-03-29T03:30:00"),
            "the clocks skip it",
        ),
        ("senml/a", [{"bver": 11}], "[0].bver: is newer"),
        ("senml/a", [{"n": "a", "u": "Cel", "v": 20, "scale_": 10}], "[0].scale_: must be understood"),
        ("senml/a", [{"bn": "a", "bu": "K"}, *[{"v": 1}] * 20_001], "over the limit of 20,000 readings"),
        ("logger/a", LOG | {"log": [{"ms": NOW_S, "t": [1]}]}, "ms: is not between 1971 and 2199"),
        ("logger/a", LOG | {"log": [{"temp": 1}]}, "t.0, t.1: is not in the message"),
        ("esp/a/state", b'"23,5"', "'23,5' is not a number"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_bad_message_is_refused_whole_with_the_field_and_the_cause(topic, body, reason):
    with pytest.raises(BadInput) as refusal:
        read(topic, body)
    assert reason in str(refusal.value)


def test_a_filter_inside_another_is_not_subscribed_to():
    topics = ("tele/bed-1/SENSOR", "tele/+/SENSOR", "a/#", "a", "a/+/#", "b/+", "b/#", "c/+", "c/+/d")
    decoder = Decoder([Source(format="senml", topic=topic) for topic in topics], UTC)
    assert decoder.filters() == {"liftgate/sensors/#", "tele/+/SENSOR", "a/#", "b/#", "c/+", "c/+/d"}


SOUND = [
    (OWN, [ONE]),
    (CHIRPSTACK, chirpstack({"temperature": 20, "history": [{"timestamp": NOW_S, "temperature": 1}]})),
    (THINGS_STACK, things_stack({"TempC1": 20})),
    (TASMOTA, tasmota({"DS18B20": {"Id": "1", "Temperature": 20, "Error": 0}})),
    (SHELLY, {"tC": 20, "errors": []}),
    ("senml/a", [{"bn": "a", "bt": 1, "bv": 1, "bu": "K", "bver": 5, "n": "b", "t": 1, "v": 1}]),
    ("logger/a", LOG),
]
ODD = [10**400, "0001-01-01T00:00:00", "9999-12-31T23:59:59-23:00", "\x00", [], {}, [[]], [None], {"a": 1}]


@settings(max_examples=600)
@given(st.sampled_from(SOUND), st.data())
def test_whatever_stands_in_a_field_the_outcome_is_sound_readings_or_a_refusal(sample, data):
    topic, body = sample[0], deepcopy(sample[1])
    holder, key = [body], 0
    while isinstance(inner := holder[key], dict | list) and inner:
        holder = inner
        key = data.draw(st.sampled_from(list(inner) if isinstance(inner, dict) else range(len(inner))))
        if data.draw(st.integers(0, 3)) == 0:
            break
    holder[key] = data.draw(st.sampled_from(ODD) | st.none() | st.booleans() | st.floats() | st.text())
    readings = []
    with suppress(BadInput):
        readings = read(topic, body)
    for sensor, time, celsius, *_ in readings:
        assert 0 < len(sensor) <= 100
        assert 1971 <= time.astimezone(UTC).year < 2200
        assert celsius is None or isinstance(celsius, float)


def test_the_manuals_examples_mean_what_it_says():
    manual = (Path(__file__).parents[3] / "docs" / "sensors.md").read_text(encoding="utf-8")
    own, chosen, message = map(json.loads, re.findall(r"```json\n(.*?)```", manual, re.DOTALL))
    assert values(OWN, own) == {"TC-1": 23.9}
    sources = SensorSources.model_validate(chosen).sources
    assert values("hall/bed-4/probe", message, sources=sources) == {
        "bed-4/data.core": 40,
        "bed-4/data.edge": 30,
    }


@pytest.mark.parametrize(
    "time",
    [{"Time": NOW_S - 30}, {"Time": "2026-06-01T11:59:30", "Epoch": NOW_S - 30}],
    ids=["alone", "both"],
)
def test_tasmotas_seconds_go_before_its_local_time(time):
    [reading] = read(TASMOTA, tasmota({"DS18B20": {"Temperature": 30}}) | time, delayed=True)
    assert reading[1:4] == (NOW - timedelta(seconds=30), 30, None)


def test_tasmotas_seconds_since_its_start_are_no_time():
    assert values(TASMOTA, tasmota({"DS18B20": {"Temperature": 30}}, 300), delayed=True) == {
        "bed-1": "no_time"
    }


def test_a_tasmota_probe_is_known_under_an_alias():
    probes = {
        "DS18Sens-2": {"Id": "000008C02C3A", "Temperature": 30},
        "core": {"Id": "01144A0CB2AA", "Temperature": 9},
    }
    assert [(one.sensor, one.celsius, one.rom_id) for one in read(TASMOTA, tasmota(probes))] == [
        ("bed-1/DS18Sens-2", 30, "000008C02C3A"),
        ("bed-1/core", 9, "01144A0CB2AA"),
    ]


@pytest.mark.parametrize(
    ("topic", "body", "sensor"),
    [
        ("hall-1/bed-2/status/temperature:100", {"tC": 21.5}, "hall-1/bed-2/temperature:100"),
        ("works/hall-1/bed-2/status/temperature:101", {"tC": 21.5}, "works/hall-1/bed-2/temperature:101"),
        ("shellies/shelly1-AB/ext_temperature/1", 21.5, "shelly1-AB/ext_temperature/1"),
    ],
)
def test_a_shelly_of_any_generation_and_prefix_is_a_sensor_for_each_probe(topic, body, sensor):
    assert values(topic, body) == {sensor: 21.5}


def test_an_id_may_come_from_several_levels_of_the_topic():
    fields = {"sensor_levels": [1, 3], "temperatures": ["."], "unit": "celsius"}
    sources = [Source(format="json", topic="+/sensor/+/state", fields=fields)]
    assert values("bed-1/sensor/core/state", 30, sources=sources) == {"bed-1/core": 30}


@pytest.mark.parametrize("payload", [b"nan", b"-nan", b"NAN\n", b"unavailable", b'"nan"', b"null"])
def test_a_bare_word_for_no_number_is_a_fault_reading(payload):
    assert values("esp/bed-1/state", payload) == {"bed-1": None}
