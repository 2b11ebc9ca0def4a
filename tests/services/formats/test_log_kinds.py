"""Logs whose headings alone do not say what their columns hold."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from domain.curing.log import assess_log
from domain.curing.mix import Mix
from services.formats.json_file import read_json_as
from services.formats.logs.options import LogOptions
from services.formats.logs.reader import read_log
from tests.services.formats.files import case, faults_of
from tests.services.formats.test_logs import START, read

TWELVE_HOURS_AT_26 = 12 * 26


def at(minutes):
    return f"{START + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def firsts(log):
    return {name: readings[0].celsius for name, readings in log.readings.items()}


def coolest(log):
    sensors = assess_log(log.readings, read_json_as(Mix, case("logs/mix.json")), log.start).sensors
    weakest = min(sensors, key=lambda sensor: sensor.maturity)
    return round(weakest.maturity, 2), round(weakest.safe_cube_mpa, 2)


@pytest.mark.parametrize(
    ("name", "probes"),
    [
        *(("influx-two-probes.csv", 2), ("long-topic.csv", 2), ("toa5.dat", 2), ("lascar-name.txt", 1)),
        *(("picolog-unix.csv", 1), ("tinytag.csv", 1), ("time-before-date.csv", 1), ("thingspeak.csv", 1)),
        *(("hobo-two-digit-year.csv", 1), ("us-same-day.csv", 1), ("home-assistant-one-probe.csv", 1)),
    ],
)
def test_each_loggers_layout_gives_its_coolest_probe_with_no_option(name, probes):
    log = read(case(f"logs/{name}"))
    assert (coolest(log), len(log.readings)) == ((TWELVE_HOURS_AT_26, 10.88), probes)


def test_a_degree_sign_may_be_a_letter():
    assert coolest(read(case("logs/unit-oC.csv")))[0] == 12 * 46


def test_a_log_with_no_header_asks_which_of_its_columns_of_numbers():
    data = case("logs/no-header.csv")
    assert "among 'column D', 'column F' with" in faults_of(read, data)[""]
    assert coolest(read(data, channel=("column D", "column F"))) == (TWELVE_HOURS_AT_26, 10.88)
    assert firsts(read(f"{at(0)},20.5\n{at(5)},21\n")) == {"column B": 20.5}


@pytest.mark.parametrize("labels", [("north", "south"), (7, 12)])
@pytest.mark.parametrize("offset", [0, 3])
@pytest.mark.parametrize("order", ["blocks", "time", "newest first"])
def test_rows_with_other_labels_in_the_same_hours_are_other_probes(labels, offset, order):
    rows = [(at(10 * n), labels[0], 28.5 + n / 10) for n in range(30)]
    rows += [(at(30 * n + offset), labels[1], 20.5 + n / 10) for n in range(10)]
    rows = rows if order == "blocks" else sorted(rows, reverse=order != "time")
    log = read(table("Time,Wo,Temp (°C)", rows))
    assert {name: len(found) for name, found in log.readings.items()} == {
        str(labels[0]): 30,
        str(labels[1]): 10,
    }


def test_probes_that_take_turns_stay_apart_however_alike_they_read():
    rows = [(at(n), "ab"[n % 2], 20.5) for n in range(20)]
    assert list(read(table("Time,Wo,Temp (°C)", rows)).readings) == ["a", "b"]


@pytest.mark.parametrize("state", [lambda n: ("on", "off")[n // 5 % 2], lambda n: "door" * (n % 9 == 4)])
def test_a_state_that_changes_beside_one_smooth_series_parts_nothing(state):
    rows = [(at(10 * n), 20.5 + n / 4, state(n), 50 + n % 3) for n in range(40)]
    log = read(table("Time,Temp (°C),Heater,field2", rows))
    assert [len(found) for found in log.readings.values()] == [40]


def test_two_probes_under_no_label_are_refused_and_a_repeated_download_is_not():
    warm = [(at(10 * n), 28.5) for n in range(30)]
    cool = [(at(30 * n + 3), 20.5) for n in range(10)]
    faults = faults_of(read, table("Time,Temp (°C)", warm + cool))
    assert "same hours again" in faults["row 32, column 'Temp (°C)'"]
    assert list(read(table("Time,Temp (°C)", warm + warm)).readings) == ["Temp"]


def test_a_reading_that_the_logger_calls_faulty_has_no_number():
    rows = [(at(n), 20.5, "Error" if n in (3, 4) else "OK") for n in range(6)]
    log = read(table("Time,Temp (°C),Quality", rows))
    assert [reading.celsius for reading in log.readings["Temp"]] == [20.5, 20.5, 20.5, None, None, 20.5]


def test_a_column_of_no_known_name_is_asked_about_only_if_it_would_decide():
    def log(other):
        return table("Time,Core (°C),Kante", [(at(n), 22.5 + n / 2, other + n / 4) for n in range(12)])

    assert "'Kante'" in faults_of(read, log(21))["channel"]
    assert list(read(log(21), ignore=("Kante",)).readings) == ["Core"]
    assert list(read(log(30)).readings) == list(read(log(3)).readings) == ["Core"]


def test_a_lone_column_is_not_taken_where_the_text_beside_it_names_something_else():
    rows = [("sensor.hall_humidity", 30.5 + n, at(n)) for n in range(4)]
    assert "option 'channel'" in faults_of(read, table("entity_id,state,last_changed", rows))[""]


@pytest.mark.parametrize(("cast", "month"), [("2026-05-06", 5), ("2026-06-05", 6)])
def test_the_pours_own_time_settles_day_and_month(cast, month):
    cast_at = datetime.fromisoformat(cast).replace(tzinfo=UTC)
    period = (cast_at, cast_at + timedelta(days=2))
    log = read_log(case("logs/us-same-day.csv"), LogOptions(), plant_zone=UTC, period=period)
    assert log.start.month == month
    assert "pour's time" in log.notes[0]


def test_a_pour_that_spans_both_days_settles_nothing():
    period = (datetime(2026, 5, 1, tzinfo=UTC), datetime(2026, 7, 1, tzinfo=UTC))
    faults = faults_of(read_log, case("logs/us-same-day.csv"), plant_zone=UTC, period=period)
    assert "option 'dates'" in faults["row 2, column 'Date Time'"]


def test_times_with_no_date_may_pass_midnight_but_not_go_back():
    log = read("Time,T1 (°C)\n23:00:00,20\n23:30:00,21\n00:15:00,22\n")
    assert [r.time - log.start for r in log.readings["T1"]] == [timedelta(minutes=m) for m in (0, 30, 75)]
    assert "row 3, column 'Time'" in faults_of(read, "Time,T1 (°C)\n14:00,20\n13:30,21\n")


def test_each_column_of_values_may_have_its_own_column_of_units():
    rows = [(at(n), 68, "T1 KTemp F", "+ 21.5", "DEGREE C", 40.5 + n, "%RH") for n in range(3)]
    log = read(table("Time,Value,Unit,Value,Unit,Value,Unit", rows))
    assert (list(firsts(log).values()), list(log.left_out.values())) == ([20, 21.5], ["humidity"])


def test_a_label_that_is_spelt_otherwise_once_and_a_row_of_totals_are_no_further_probes():
    rows = [(at(n // 2), ("Edge", "Core")[n % 2], 20 + n % 2 * 5) for n in range(8)]
    rows += [(at(9), "EDGE.", 20), ("Total", "", 200)]
    assert list(read(table("Time,Topic,Temp (°C)", rows)).readings) == ["Edge", "Core"]


def test_a_first_reading_with_no_time_is_a_fault_and_not_a_description():
    assert "row 2, column 'Time'" in faults_of(read, f"Time,T1 (°C),Event\n,20,start\n{at(0)},21,\n")


@pytest.mark.parametrize("time", ["20260514T144000Z", "Thu May 14 14:40:00 2026", "2:40 PM 14 May 2026"])
def test_a_time_may_be_compact_or_come_before_its_year(time):
    assert read(f"Time,T1 (°C)\n{time},20\n").start == START


@pytest.mark.parametrize(
    ("heading", "well", "faulty"),
    [
        ("error", 0, 1),
        ("Temp error code", 0, 4),
        ("fault", "False", "True"),
        ("Error", "", "E3"),
        ("valid", "true", "false"),
        ("sensor_ok", 1, 0),
        ("Status", "OK", "OPEN"),
    ],
)
def test_one_column_of_flags_speaks_for_every_probe_however_it_is_written(heading, well, faulty):
    rows = [(at(n), 20.5, 22.5, faulty if n in (3, 4) else well) for n in range(6)]
    log = read(table(f"Time,T1 (°C),T2 (°C),{heading}", rows))
    lost = {name: [n for n, r in enumerate(its) if r.celsius is None] for name, its in log.readings.items()}
    assert lost == {"T1": [3, 4], "T2": [3, 4]}


def test_a_flag_after_each_probe_is_that_probes_and_a_controllers_error_is_no_flag():
    log = read(table("Time,T1 (°C),Fault 1,T2 (°C),Fault 2", [(at(n), 20.5, 1, 22.5, 0) for n in range(3)]))
    assert firsts(log) == {"T1": None, "T2": 22.5}
    log = read(table("Time,T1 (°C),PID error", [(at(n), 20.5, 0.3) for n in range(3)]))
    assert firsts(log) == {"T1": 20.5}


def test_a_zones_name_in_the_heading_must_be_the_plants_at_that_time():
    def start(name, **options):
        data = f"Date-Time ({name}),T1 (°C)\n2026-07-20 08:00,20\n".encode()
        return read_log(data, LogOptions(**options), plant_zone=ZoneInfo("Europe/Helsinki")).start.hour

    assert (start("EEST"), start("EET/EEST"), start("PDT", zone="-07:00")) == (5, 5, 15)
    for name in ("PDT", "EET"):
        assert "option 'zone'" in faults_of(start, name)[f"row 2, column 'Date-Time ({name})'"]


@pytest.mark.parametrize("heading", ["Temp (0.1 °C)", "Temp °C x10", "Temp (1/10 °C)", "temp_decidegC"])
def test_tenths_of_a_degree_are_not_taken_for_degrees(heading):
    faults = faults_of(read, table(f"Time,{heading}", [(at(n), 65 + 2 * n) for n in range(3)]))
    assert "parts of a degree" in faults[f"row 1, column '{heading}'"]
    assert list(firsts(read(table("Time,MX100 (±0.1 °C)", [(at(0), 20)]))).values()) == [20]
