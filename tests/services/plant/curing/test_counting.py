from datetime import timedelta

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import event

from domain.curing.log import screened
from domain.curing.reading import HOUR_MS, Reading, to_ms
from domain.curing.tally import Rules, Tally
from services.plant.curing import counting
from services.plant.curing.pour_corrections import PourCorrection, correct_pour
from services.plant.curing.pours import NewPour, register_pour
from services.plant.curing.probes import TakingOff, take_off_sensor
from services.plant.curing.readings import store_readings
from services.plant.curing.tallies import checkpoints_after, probes_of, tally_from
from services.plant.curing.withdrawal import withdraw_readings
from services.plant.mixes.register import register_mix
from tests.support.curing import CAST, PLAIN_MIX, log, wild_logs
from tests.support.scenes import unique


def register(tx, sensors, cast_at=CAST):
    register_mix(tx, PLAIN_MIX)
    return register_pour(
        tx, NewPour(id=unique("pour"), mix="plain", cast_at=cast_at, elements=[], sensors=sensors)
    ).id


def from_scratch(readings, cast_at=CAST):
    tally, checkpoints = Tally(), {}
    for sample in screened(readings, cast_at)[0]:
        checkpoints.setdefault(sample[0] - sample[0] % HOUR_MS, tally.copy())
        tally.add(sample, Rules.of(PLAIN_MIX))
    return tally, list(checkpoints.items())


def stored(tx, pour):
    [probe] = probes_of(tx, pour)
    return tally_from(probe.tally), checkpoints_after(tx, probe.id, -1)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(readings=wild_logs(), random=st.randoms(use_true_random=True), seed=st.integers())
def test_the_stored_tally_equals_a_count_from_scratch_however_the_readings_came(
    plant, readings, random, seed
):
    random.seed(seed)
    sensor = unique("T")
    readings = [reading._replace(sensor=sensor) for reading in readings]
    lateness = random.choice([0, 3, 100])
    order = sorted(enumerate(readings * 2), key=lambda r: r[0] % len(readings) + random.random() * lateness)
    arriving, sent = [reading for _, reading in order], random.choice([0, random.randrange(len(order))])
    with plant.transaction() as tx:
        store_readings(tx, arriving[:sent])
        pour = register(tx, [sensor])
        while sent < len(arriving):
            batch = arriving[sent : sent + random.choice([1, 2, 9])]
            store_readings(tx, batch)
            sent += len(batch)
            assert stored(tx, pour) == from_scratch(arriving[:sent])
        off = CAST + timedelta(minutes=random.randrange(1, 900))
        take_off_sensor(tx, pour, sensor, TakingOff(at=off))
        assert stored(tx, pour) == from_scratch([reading for reading in readings if reading.time < off])


def test_a_late_reading_that_moves_5_mpa_past_a_frost_makes_it_an_early_frost(plant):
    readings = log([15] * 9 + [9, 3, -1, -1], minutes=60)
    colder = [reading._replace(celsius=8.0) for reading in readings[1:4]]
    with plant.transaction() as tx:
        pour = register(tx, ["T"])
        store_readings(tx, readings)
        assert stored(tx, pour)[0].totals.freezing_young == 0
        store_readings(tx, colder)
        assert stored(tx, pour)[0].totals.freezing_young == 2


def test_a_late_reading_on_an_old_pour_is_counted_from_its_own_hours_alone(plant, monkeypatch):
    readings, read = log([20] * 2000), []
    samples_between = counting.samples_between
    with plant.transaction() as tx:
        pour = register(tx, ["T"])
        store_readings(tx, readings)
        monkeypatch.setattr(
            counting, "samples_between", lambda *a: read.extend(s := samples_between(*a)) or s
        )
        late = Reading("T", readings[50].time + timedelta(minutes=5), 19.0)
        store_readings(tx, [late])
        assert stored(tx, pour) == from_scratch([*readings, late])
    assert 0 < len(read) <= 13


@pytest.mark.parametrize("pours", [1, 40])
def test_a_batch_takes_the_same_few_statements_for_any_number_of_sensors(plant, pours):
    sensors, statements = [f"T{n}" for n in range(pours)], []
    with plant.transaction() as tx:
        for sensor in sensors:
            register(tx, [sensor])
            store_readings(tx, log([20], sensor=sensor))
    with plant.transaction() as tx:
        event.listen(tx.db.connection(), "before_execute", lambda *call: statements.append(call))
        store_readings(tx, [reading for sensor in sensors for reading in log([20] * 40, sensor=sensor)])
    assert len(statements) <= 10


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(readings=wild_logs(), minutes=st.lists(st.integers(1, 900), min_size=4, max_size=4, unique=True))
def test_a_corrected_time_and_withdrawn_readings_leave_a_count_from_scratch(plant, readings, minutes):
    sensor, times = unique("T"), [CAST + timedelta(minutes=later) for later in minutes]
    readings, (start, end) = [reading._replace(sensor=sensor) for reading in readings], sorted(times[2:])
    with plant.transaction() as tx:
        store_readings(tx, readings)
        pour = register(tx, [sensor])
        for cast_at in times[:2]:
            correct_pour(tx, pour, PourCorrection(cast_at=cast_at, reason="Mistyped"))
            assert stored(tx, pour) == from_scratch(readings, cast_at)
        withdraw_readings(tx, sensor, to_ms(start), to_ms(end), "They were another's.", "Mistaken")
        assert stored(tx, pour) == from_scratch([r for r in readings if not start <= r.time < end], times[1])


def test_a_correction_of_an_old_pour_counts_only_the_hours_that_it_changes(plant, monkeypatch):
    readings, read = log([20] * 2000), []
    samples_between = counting.samples_between
    with plant.transaction() as tx:
        pour = register(tx, ["T"])
        store_readings(tx, readings)
        monkeypatch.setattr(
            counting, "samples_between", lambda *a: read.extend(s := samples_between(*a)) or s
        )
        correct_pour(tx, pour, PourCorrection(cast_at=readings[20].time, reason="Mistyped"))
        withdraw_readings(tx, "T", to_ms(readings[50].time), to_ms(readings[70].time), "Not its.", "Mistaken")
        assert stored(tx, pour) == from_scratch(readings[20:50] + readings[70:])
    assert 0 < len(read) <= 30
