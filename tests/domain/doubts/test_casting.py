from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from domain.doubts.casting import (
    Entry,
    OtherUse,
    doubt_added_piece,
    doubt_air_sensor,
    doubt_cast_time,
    doubt_late_sensor,
    doubt_other_bed,
    doubt_shared_probe,
    doubt_yard_sensor,
)

NOW = datetime(2026, 6, 2, 14, tzinfo=UTC)
HOUR, TICK = timedelta(hours=1), timedelta(seconds=1)
PAGE = Entry("TUE", NOW, HOUR, typed=True)
PROGRAM = PAGE._replace(typed=False)
YESTERDAY = NOW - 24 * HOUR
MONDAY = OtherUse("T", "MON", YESTERDAY - HOUR, None, None, in_mould=False, strong_enough=True)


def test_a_typed_time_is_doubted_only_beyond_the_grace_and_a_programs_is_believed():
    assert doubt_cast_time(PAGE, NOW - HOUR, []) is None
    assert doubt_cast_time(PAGE, NOW - HOUR - TICK, [])
    assert doubt_cast_time(PROGRAM, YESTERDAY, [MONDAY]) is None
    assert doubt_cast_time(PAGE, NOW - timedelta(hours=7, minutes=20), []) == (
        "cast_time",
        "Pour TUE is said to be cast at 06:40 on 2 Jun 2026, 7.3 h before it was entered.",
        "Until an engineer confirms the time, the pour earns strength only from 14:00 on 2 Jun 2026.",
        "When was pour TUE cast?",
    )


def test_the_hour_is_real_time_when_the_clocks_change():
    zone = ZoneInfo("Europe/Helsinki")
    spring = PAGE._replace(entered_at=datetime(2026, 3, 29, 4, 10, tzinfo=zone))
    assert doubt_cast_time(spring, datetime(2026, 3, 29, 2, 50, tzinfo=zone), []) is None
    assert ", 2 h before" in doubt_cast_time(spring, datetime(2026, 3, 29, 1, 10, tzinfo=zone), []).message


@pytest.mark.parametrize(
    ("record", "why"),
    [
        ({"taken_off_at": YESTERDAY + HOUR + TICK}, "was in pour MON until 15:00 on 1 Jun 2026"),
        (
            {"last_demoulded_at": YESTERDAY + HOUR + TICK},
            "was in pour MON, which was demoulded on its readings at 15:00 on 1 Jun 2026",
        ),
        (
            {"in_mould": True, "strong_enough": False},
            "was then in pour MON, which was still curing in its mould",
        ),
        ({"cast_at": YESTERDAY + 4 * HOUR - TICK}, "was cast into pour MON only 4 h later"),
        ({"cast_at": YESTERDAY + TICK}, "was cast into pour MON only 0 h later"),
    ],
)
def test_a_programs_time_is_doubted_when_its_probe_was_elsewhere(record, why):
    doubt = doubt_cast_time(PROGRAM, YESTERDAY, [MONDAY._replace(pour="SUN"), MONDAY._replace(**record)])
    assert doubt.message == (
        "Pour TUE is said to be cast at 14:00 on 1 Jun 2026, 24 h before it was entered. "
        f"But its sensor T {why}. This takes up to 24 h of readings from that pour."
    )


@pytest.mark.parametrize(
    "record",
    [
        {
            "taken_off_at": YESTERDAY + HOUR,
            "last_demoulded_at": NOW,
            "in_mould": True,
            "strong_enough": False,
        },
        {"last_demoulded_at": YESTERDAY + HOUR},
        {"in_mould": True},
        {"strong_enough": False},
        {"cast_at": YESTERDAY},
        {"cast_at": YESTERDAY + 4 * HOUR, "last_demoulded_at": NOW},
    ],
)
def test_records_that_leave_the_probe_free_contradict_nothing(record):
    assert doubt_cast_time(PROGRAM, YESTERDAY, [MONDAY._replace(**record)]) is None


@pytest.mark.parametrize(
    ("record", "on_a_page", "by_a_program"),
    [
        ({"strong_enough": False}, True, True),
        ({}, True, False),
        ({"strong_enough": False, "in_mould": False}, False, False),
        ({"strong_enough": False, "taken_off_at": NOW}, False, False),
        ({"strong_enough": False, "cast_at": YESTERDAY + 4 * HOUR - TICK}, True, True),
        ({"strong_enough": False, "cast_at": YESTERDAY + 4 * HOUR}, False, False),
    ],
)
def test_a_probe_of_a_pour_in_its_mould_is_doubted(record, on_a_page, by_a_program):
    use = MONDAY._replace(**{"in_mould": True} | record)
    found = [bool(doubt_shared_probe(entry, YESTERDAY, use)) for entry in (PAGE, PROGRAM)]
    assert found == [on_a_page, by_a_program]


def test_a_shared_probes_doubt_names_both_pours():
    assert doubt_shared_probe(PAGE, NOW, MONDAY._replace(in_mould=True)) == (
        "shared_probe",
        "Sensor T is named for pour TUE, but nobody has taken it off pour MON, "
        "which has a piece in its mould.",
        "Until an engineer settles this, the sensor earns strength for neither pour.",
        "Is sensor T in pour TUE, and no longer in pour MON?",
    )


def test_a_probe_of_another_bed_is_in_doubt():
    assert doubt_other_bed("A", "B1", "T", "B1") is None
    assert doubt_other_bed("A", "B1", "T", "B2") == (
        "other_bed",
        "Sensor T is named for pour A on bed B1, but it belongs to bed B2.",
        "Until an engineer settles this, the sensor earns no strength.",
        "Is sensor T cast into the concrete of pour A?",
    )


def test_an_air_sensor_is_known_by_its_name_or_its_use():
    assert doubt_air_sensor("A", "bed/stair", in_use_for_yard=False) is None
    assert doubt_air_sensor("A", "air/1", in_use_for_yard=False) is None
    assert doubt_air_sensor("A", "T", in_use_for_yard=True).message.endswith(
        ", but it is in use for the yard's air."
    )
    assert doubt_air_sensor("A", "box/Air", in_use_for_yard=False) == (
        "air_sensor",
        "Sensor box/Air is named for the concrete of pour A, but its name says that it measures air.",
        "Until an engineer settles this, the sensor earns no strength.",
        "Is sensor box/Air cast into the concrete of pour A?",
    )


def test_a_late_sensor_is_doubted_as_a_pours_first_on_a_page_or_if_it_was_elsewhere():
    busy = MONDAY._replace(last_demoulded_at=NOW)
    assert doubt_late_sensor(PAGE, "T", YESTERDAY, [MONDAY], first_since=None) is None
    assert doubt_late_sensor(PROGRAM, "T", YESTERDAY, [], first_since=YESTERDAY) is None
    assert doubt_late_sensor(PAGE, "T", YESTERDAY, [], first_since=NOW - HOUR) is None
    assert (
        doubt_late_sensor(PAGE, "T", NOW - HOUR, [busy._replace(taken_off_at=NOW + HOUR)], first_since=None)
        is None
    )
    assert doubt_late_sensor(PROGRAM, "T", YESTERDAY, [MONDAY, busy], first_since=None).message == (
        "Sensor T is added to pour TUE 24 h after the casting. "
        "But it was in pour MON, which was demoulded on its readings at 14:00 on 2 Jun 2026."
    )
    assert doubt_late_sensor(PAGE, "T", YESTERDAY, [], first_since=YESTERDAY) == (
        "late_sensor",
        "Sensor T is added to pour TUE 24 h after the casting.",
        "Until an engineer confirms it, the sensor earns strength only from 14:00 on 2 Jun 2026.",
        "Has sensor T been in pour TUE since the casting?",
    )


def test_a_former_probe_is_doubted_as_the_yards_sensor_on_a_page():
    assert doubt_yard_sensor(PAGE, "T", last_cast_into=None) is None
    assert doubt_yard_sensor(PROGRAM, "T", last_cast_into="MON") is None
    assert doubt_yard_sensor(PAGE, "T", last_cast_into="MON") == (
        "yard_sensor",
        "Sensor T is named for the yard's air, but it was a probe in pour MON.",
        "Until an engineer confirms it, the sensor earns no strength.",
        "Does sensor T hang where the pieces of pour TUE stand?",
    )


def test_a_piece_is_doubted_after_the_hour_or_a_demoulding():
    assert doubt_added_piece(PROGRAM, "P", NOW - HOUR, demoulded=False) is None
    assert doubt_added_piece(PROGRAM, "P", NOW, demoulded=True).message == (
        "Piece P is added to pour TUE after a piece of it was demoulded."
    )
    assert doubt_added_piece(PROGRAM, "P", NOW - HOUR - TICK, demoulded=False) == (
        "added_piece",
        "Piece P is added to pour TUE 1 h after the pour was entered.",
        "Until an engineer confirms it, the piece may not be lifted.",
        "Was piece P cast with pour TUE?",
    )
