from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from services.formats.logs.options import LogOptions
from services.formats.logs.reader import read_log
from tests.services.formats.files import faults_of, workbook
from tests.shared_files import shared_file

START = datetime(2026, 5, 14, 14, 40, tzinfo=UTC)
TWO_READINGS = [(START, 20.0), (START + timedelta(minutes=30), 22.5)]


def read(data, plant_zone=None, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_log(data, LogOptions(**options), plant_zone=plant_zone)


def series(log):
    return {name: sorted((r.time, r.celsius) for r in readings) for name, readings in log.readings.items()}


def utc_clocks(log):
    return [f"{reading.time:%H:%M}" for reading in log.readings["T1"]]


def one_probe(*times):
    return "time,T1 (°C)\n" + "".join(f"{time},20\n" for time in times)


@pytest.mark.parametrize(
    "data",
    [
        "time,T1_C\n2026-05-14T14:40:00Z,20\n2026-05-14T18:10:00+03:00,22.5\n",
        "Päivä;Aika;T1 [°C]\n14.5.2026;14.40.00;20,000\n14.5.2026;15.10.00;22,500\n".encode("cp1252"),
        'Plot Title: bed 3\n#,"Date Time, GMT-04:00","T1, °F",Stopped\n'
        "1,05/14/26 10:40:00 AM,68,\n2,05/14/26 11:10:00 AM,72.5,\n3,05/14/26 11:11:09 AM,,Logged\n",
        "Start date,2026-05-14\nTime zone,UTC+2\nUnit,°F\n\nTime,T1\n"
        "2026-05-14 16:40,68\n2026-05-14 17:10,72.5\n",
        "Time\tT1\n\tdeg C\n14/05/2026 3:10 PM\t22.5\n14/05/2026 2:40 PM\t20\nAverage\t21.25\n",
        "timestamp,T1\n1778769600,68 °F\n1778771400000,22.5 °C\n",
        "time,sensor,celsius\n2026-05-14 14:40,T1,20\n2026-05-14 14:40,Air,9\n2026-05-14 15:10,T1,22.5\n",
        "time,channel,value,unit\n2026-05-14 14:40,T1,68,°F\n2026-05-14 14:40,T1,55,%\n"
        "2026-05-14 15:10,T1,22.5,C\n",
        "time,T1（°C）\n2026-05-14 14:40,２０．０\n2026-05-14 15:10,22.5\n",
        "time,T1_C,T1_F\n2026-05-14 14:40,20,68\n2026-05-14 15:10,22.5,72.5\n",
        workbook(Log=[["Bed 3"], ["Time", "T1 ℃"], *([t.replace(tzinfo=None), c] for t, c in TWO_READINGS)]),
        workbook(Log=[["Date", "Time", "T1 °C"], *([t.date(), t.time(), c] for t, c in TWO_READINGS)]),
    ],
    ids=lambda data: "xlsx" if data[:2] == b"PK" else ascii(data[:30]),
)
def test_each_form_of_log_gives_the_same_readings(data):
    assert series(read(data)) == {"T1": TWO_READINGS}


@pytest.mark.parametrize(
    "heading",
    [
        *("Air temp (°C)", "ambient_indoor_C", "AirTemp", "Tair (°C)", "T_amb_C", "Ulkolämpötila (°C)"),
        *("Т воздуха, °C", "RH", "Humidity (%)", "Ch2 (%RH)", "Dew point (°C)", "elapsed_h", "Time (min)"),
        *("Battery (V)", "Ch4 (mV)", "Cold junction (°C)", "Maturity (°C·h)", "Setpoint °C", "#", "Counter"),
    ],
)
def test_what_is_not_the_concrete_is_left_out_and_named(heading):
    log = read(f"Date;{heading};Core (°C)\n2026-05-14 14:40;21;20\n2026-05-14 14:50;22;20\n")
    assert (list(log.readings), list(log.left_out)) == (["Core"], [heading])


def test_a_channel_is_chosen_with_or_without_its_unit_and_humidity_never():
    text = "time,A_C,air_C,RH_pct\n2026-05-14 14:40,20,9,50\n"
    assert list(read(text, channel=("a", "air_C")).readings) == ["A", "air_C"]
    assert "only 'A', 'air', 'RH_pct'" in faults_of(read, text, channel=("B",))["channel"]
    assert "humidity" in faults_of(read, text, channel=("RH_pct",))["channel"]


def test_probes_that_are_lettered_or_named_alike_stay_apart():
    text = "time,Probe E,Probe F,Temp °C,Temp °C\n2026-05-14 14:40,20,21,22,23\n"
    read_as = {name: readings[0].celsius for name, readings in read(text).readings.items()}
    assert read_as == {"Probe E": 20, "Probe F": 21, "Temp (D)": 22, "Temp (E)": 23}


def test_fahrenheit_with_no_unit_is_never_read_as_celsius():
    text = "time,T1\n2026-05-14 14:40,68\n"
    assert "option 'unit'" in faults_of(read, text)["row 1, column 'T1'"]
    assert series(read(text, unit="F")) == {"T1": [(START, 20)]}


def test_a_back_fill_must_name_its_unit_since_it_may_begin_in_frost():
    assert "option 'unit'" in faults_of(read, "time,T1\n2026-05-14 14:40,25\n", UTC)["row 1, column 'T1'"]


def test_a_loggers_error_marks_are_readings_without_a_number():
    cells = ["68", "ERR", "---", "NaN", "#N/A", "", "-127"]
    log = read("time,T1 °F\n" + "".join(f"2026-05-14 14:0{n},{cell}\n" for n, cell in enumerate(cells)))
    assert [reading.celsius for reading in log.readings["T1"]] == [20, None, None, None, None, -127]


def test_faults_name_their_row_and_column():
    text = "time,T1 °C\n2026-05-14 14:40,2x.5\n2026-05-14 25:00,20\n,20\n"
    assert set(faults_of(read, text)) == {
        "row 2, column 'T1 °C'",
        "row 3, column 'time'",
        "row 4, column 'time'",
    }


def test_day_and_month_that_could_be_swapped_are_asked_for_once():
    text = one_probe("05/06/2026 10:00", "05/06/2026 10:30")
    (cause,) = faults_of(read, text, UTC).values()
    assert "option 'dates' to dmy (2026-06-05) or mdy (2026-05-06)" in cause
    assert read(text, dates="mdy").start.date() == date(2026, 5, 6)


@pytest.mark.parametrize("step", [1, -1])
def test_the_hour_that_comes_twice_is_settled_by_the_zone_and_the_order_of_rows(step):
    clocks = ["02:30", "03:00", "03:30", "03:00", "03:30", "04:00"]
    text = one_probe(*(f"2026-10-25 {clock}" for clock in clocks[::step]))
    assert "option 'zone'" in next(iter(faults_of(read, text).values()))
    expected = ["23:30", "00:00", "00:30", "01:00", "01:30", "02:00"]
    assert utc_clocks(read(text, zone="Europe/Helsinki")) == expected[::step]


@pytest.mark.parametrize(("day", "cause"), [("2026-10-25", "comes twice"), ("2026-03-29", "does not exist")])
def test_a_clock_that_ignores_daylight_saving_needs_its_offset(day, cause):
    text, helsinki = one_probe(f"{day} 02:30", f"{day} 03:30", f"{day} 04:30"), ZoneInfo("Europe/Helsinki")
    assert cause in faults_of(read, text, helsinki)["row 3, column 'time'"]
    assert utc_clocks(read(text, helsinki, zone="+02:00")) == ["00:30", "01:30", "02:30"]


def test_midnight_may_be_written_without_its_hour_but_not_every_row():
    assert utc_clocks(read(one_probe("2026-05-14 23:30", "2026-05-15"))) == ["23:30", "00:00"]
    assert "no time of day" in faults_of(read, one_probe("2026-05-14", "2026-05-15"))["row 1, column 'time'"]
    rows = [["Date", "Time", "T1 °C"], [datetime.combine(date(2026, 5, 14), time()), time(0, 30), 20]]
    assert utc_clocks(read(workbook(Log=rows))) == ["00:30"]


def test_elapsed_time_serves_a_log_alone_but_not_a_back_fill():
    text = "Elapsed (h);T1 (°C)\n0;20\n0,5;21\n1,250;22\n"
    assert utc_clocks(read(text)) == ["00:00", "00:30", "01:15"]
    assert "date and time" in faults_of(read, text, UTC)[""]


def test_the_real_log_has_twelve_concrete_probes():
    log = read(shared_file("samples/curing/cube-temperatures.csv").read_bytes())
    assert list(log.readings) == [f"TC-{cube}-{probe}" for cube in "ABC" for probe in (1, 2, 3, 4)]
    assert sorted(log.left_out.values()) == [*["air temperature"] * 2, "elapsed time", *["humidity"] * 2]
