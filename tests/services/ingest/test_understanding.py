"""What is not understood never counts, and is always seen."""

import json
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.curing.reading import SetAside, screen
from services.ingest.decoder import Decoder
from services.ingest.message import Message
from services.plant.sensors.lessons import Lesson, Question
from services.plant.sensors.sources import PRESETS, Source
from tests.services.ingest.samples import CHIRPSTACK, EUI, SHELLY, TASMOTA, chirpstack, tasmota

NOW = datetime(2026, 12, 19, 21, tzinfo=UTC)
CASES = json.loads(Path(__file__).with_name("uplinks.json").read_text(encoding="utf-8"))
RIGHT = [
    [("/externalTemperature", 6)],
    [("", "error_flag")],
    [("", "error_flag")],
    [("", "error_flag")],
    [("/temperature_chn1", 25.1), ("/temperature_chn2", "error_flag"), ("/temperature_chn1", 25.3)],
    [("/temperature_chn2", 25), ("/temperature_chn1", "error_flag")],
    [("", -0.1)],  # Only its neighbours tell that it is a fault: see test_teaching.py.
    [("/Temp_Black", 31.5), ("/Temp_Red", 28), ("/Temp_White", 22.5)],
    [("", 25)],
    [("/TempC_TMP117", 25)],
    [],
]


@pytest.fixture
def decoder():
    fields = {"sensor_level": 2, "temperatures": ["t"], "unit": "celsius"}
    others = Source(format="senml", topic="senml/#"), Source(format="json", topic="own/+/+", fields=fields)
    return Decoder([*PRESETS, *others], UTC)


def hear(decoder, topic, body):
    """What counts or why not, by sensor; and the questions."""
    heard = decoder.hear(Message(topic, json.dumps(body).encode(), NOW))
    screened = [(one.sensor.removeprefix(EUI), screen(one, now=NOW)) for one in heard.readings]
    results = [(sensor, result if isinstance(result, SetAside) else result[1]) for sensor, result in screened]
    return results, {path: why for one in heard.sightings for path, why in one.questions.items()}


def uplink(decoded, decoder=None):
    return hear(decoder or Decoder(PRESETS, UTC), CHIRPSTACK, chirpstack(decoded))


@pytest.mark.parametrize(
    ("case", "right"), list(zip(CASES, RIGHT, strict=True)), ids=[c["case"] for c in CASES]
)
def test_each_makers_payload_gives_its_right_result(case, right):
    readings, questions = uplink(case["decoded"])
    assert readings == right
    assert list(questions) == ([] if right else ["kanal_a"]) + ["akku"] * (not right)


@pytest.mark.parametrize(
    "second",
    [
        {"probe_temp": 6},
        {"lämpötila": 6},
        {"ch2": "6.0"},
        {"ext": {"value": 6}},
        {"probes": [6, 7]},
        {"T2": None},
    ],
)
def test_beside_a_second_temperature_of_any_name_the_plain_one_does_not_count(second):
    readings, questions = uplink({"temperature": 24} | second)
    assert (readings, bool(questions)) == ([], True)


@given(st.text("qwjzäщ", min_size=2, max_size=8), st.floats(-40, 212))
def test_no_unknown_number_lets_the_plain_temperature_count(name, value):
    assert uplink({"temperature": 24, name: value}) == ([], {name: Question.RIVAL})


@pytest.mark.parametrize(
    "flag",
    [
        {"sensor_fault": True},
        {"probeStatus": "open"},
        {"status": 0},
        {"valid": False},
        {"sensor_ok": 0},
        {"error_type": 3},
        {"alarm_type": 2},
        {"vika": True},
        {"fühler": "open"},
        {"errors": ["E4"]},
        {"zustand": "Sensor disconnected"},
        {"diag": {"code": 4}},
        {"event": [{"kind": "probe_failure"}]},
    ],
)
def test_a_flag_that_no_preset_knows_withholds_even_a_known_probe(flag):
    for probe in ("temperature", "TempC1"):
        readings, questions = uplink({probe: 24} | flag)
        assert (readings, list(questions.values())) == ([], [Question.FLAG])


@pytest.mark.parametrize(
    "harmless",
    [
        {"battery": 92, "rssi": -70, "snr": 7.5, "fCnt": 12},
        {"sensor_fault": False, "status": "OK", "valid": True, "error": "none", "errors": []},
        {
            "device_status": "on",
            "reset_event": "reset",
            "ipso_version": "v0.1",
            "sn": "6136",
            "sensor_1_type": "DS18B20",
        },
        {"event": [{"temperature": 24, "temperature_mutation": 3.1, "temperature_alarm": "mutation alarm"}]},
        {
            "temperature_alarm_config": {"threshold_max": 60},
            "report_interval": 10,
            "lorawan_class": "Class A",
        },
        {
            "ADC_CH0V": 0.3,
            "Digital_IStatus": "L",
            "Door_status": "OPEN",
            "EXTI_Trigger": "FALSE",
            "ALARM_status": "TRUE",
        },
        {"battery_error": True, "magnet_chn2": "open", "moisture": 31.5},
    ],
)
def test_ordinary_fields_raise_no_question(harmless):
    assert uplink({"temperature": 24} | harmless) == ([("", 24)], {})


def test_a_known_probe_counts_beside_an_unknown_temperature_which_is_listed():
    assert uplink({"TempC1": 24, "temp_b": 6}) == ([("/TempC1", 24)], {"temp_b": Question.TEMPERATURE})


def test_a_flag_that_is_named_after_one_probe_costs_no_other():
    readings, _ = uplink({"TempC1": 24, "TempC2": 30, "TempC2_quality": 3})
    assert readings == [("/TempC1", 24)]


def test_a_second_temperature_is_remembered_but_a_flag_costs_one_reading(decoder):
    assert uplink({"temperature": 24, "fault": 1}, decoder)[0] == []
    assert uplink({"temperature": 24}, decoder)[0] == [("", 24)]
    uplink({"temperature": 24, "kanal": 6}, decoder)
    uplink({"kanal": 6}, decoder)
    assert uplink({"temperature": 24}, decoder)[0] == []


def test_a_box_that_has_lost_its_probe_is_air_and_never_concrete():
    for decoded in ({"temperature": 24, "vdd": 3600}, {"TempC_SHT": 24, "Ext_sensor": "No external sensor"}):
        assert uplink(decoded) == ([("/air", 24)], {})


def test_a_record_that_cannot_be_read_costs_no_other(decoder):
    decoded = {"temperature": 24, "history": [{"timestamp": 0, "temperature": 20}]}
    heard = decoder.hear(Message(CHIRPSTACK, json.dumps(chirpstack(decoded)).encode(), NOW))
    assert [reading.celsius for reading in heard.readings] == [24]
    assert [fault.faults[0].field for fault in heard.faults] == ["object.history[0].timestamp"]


@pytest.mark.parametrize(
    ("topic", "body", "counted", "question"),
    [
        ("senml/a", [{"n": "a", "v": 20}, {"n": "b", "u": "Cel", "v": 21}], [("b", 21)], "v"),
        ("senml/a", [{"bn": "a:", "n": "t", "u": "Cel", "v": 21}, {"n": "error", "vb": True}], [], "error"),
        ("bed-1/sensor/core/state", 21, [], "core"),
        (TASMOTA, tasmota({"ANALOG": {"Temperature": 48}}), [], "ANALOG.Temperature"),
        (TASMOTA, tasmota({"MAX31865": {"Temperature": 48, "Fault": 4}}), [], "MAX31865.Fault"),
        (SHELLY, {"id": 100, "tC": 21, "stale": True}, [], "stale"),
        ("own/a/1", {"t": 21, "chip": 50, "heating": True, "err": "E1"}, [], "err"),
    ],
)
def test_every_format_asks_about_what_it_does_not_know(decoder, topic, body, counted, question):
    readings, questions = hear(decoder, topic, body)
    assert (readings, list(questions)) == (counted, [question])


def test_two_topics_never_pass_for_one_probe(decoder):
    assert hear(decoder, "own/a/1", {"t": 30}) == ([("a", 30)], {})
    assert hear(decoder, "own/a/2", {"t": 6}) == ([], {"(topic)": Question.SHARED_ID})
    assert hear(decoder, "own/a/1", {"t": 30})[0] == []


@pytest.mark.parametrize(
    "said", [{"unit": "F"}, {"temperature_unit": "fahrenheit"}, {"scale": "°F"}, {"is_fahrenheit": True}]
)
def test_a_payload_that_names_another_unit_counts_only_once_its_probes_unit_is_taught(said, decoder):
    assert uplink({"temperature": 77} | said, decoder) == ([], dict.fromkeys(said, Question.UNIT))
    assert uplink({"temperature": 77}, decoder)[0] == []
    probe = {"path": "temperature", "meaning": "probe", "unit": "fahrenheit"}
    decoder.lessons[EUI] = Lesson.of([probe], dict.fromkeys(said, "unit"))
    assert uplink({"temperature": 77} | said, decoder)[0] == [("", 25)]


def test_a_unit_of_celsius_or_a_letter_that_is_no_unit_asks_nothing():
    assert uplink({"temperature": 24, "unit": "C", "revision": "F"}) == ([("", 24)], {})
