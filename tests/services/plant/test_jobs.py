from contextlib import suppress
from functools import partial

import pytest
from sqlalchemy.exc import DBAPIError, OperationalError
from sqlmodel import select

from services.plant.core import jobs
from services.plant.core.jobs import LEASE, MOST_FAILURES, hasten_jobs, send_due_jobs
from services.plant.upkeep.health import beat, parts_well
from services.store.tables.record import Event, Job

KINDS = {}
run_job = partial(jobs.run_job, kinds=KINDS)


@pytest.fixture
def steps(plant):
    """One job waits in the outbox. Each run of it pops a step and calls it."""
    steps = []
    KINDS["trial"] = jobs.JobKind(lambda _plant, _subject: steps.pop(0)())
    with plant.transaction() as tx:
        tx.enqueue("trial", "subject")
    return steps


def sent(plant):
    ids = []
    send_due_jobs(plant, lambda job_id, _kind: ids.append(job_id))
    return ids


def test_a_job_is_sent_again_until_a_worker_has_done_it(plant, clock, steps):
    (job_id,) = sent(plant)
    assert sent(plant) == []
    clock.now += LEASE
    assert sent(plant) == [job_id]
    steps += [lambda: None, lambda: None]
    run_job(plant, job_id)
    run_job(plant, job_id)
    clock.advance(days=1)
    assert (sent(plant), len(steps)) == ([], 1)


def test_a_job_stays_due_while_the_queue_is_down(plant, steps):
    def down(_job_id, _kind):
        raise ConnectionError

    with pytest.raises(ConnectionError):
        send_due_jobs(plant, down)
    assert len(sent(plant)) == 1


def test_a_job_lost_with_the_queue_is_sent_again_at_once_on_request(plant, steps):
    first = sent(plant)
    with plant.transaction() as tx:
        hasten_jobs(tx)
    assert sent(plant) == first


def test_a_failing_job_backs_off_and_a_spare_message_does_not_hurry_it(plant, clock, steps):
    steps += [lambda: 1 / 0] * 3
    (job_id,) = sent(plant)
    for wait_s, left in ((2, 2), (4, 1), (8, 0)):
        run_job(plant, job_id)
        clock.advance(seconds=wait_s - 1)
        run_job(plant, job_id)
        assert (sent(plant), len(steps)) == ([], left)
        clock.advance(seconds=1)
        assert sent(plant) == [job_id]


def test_a_job_is_not_run_twice_at_once_but_is_taken_over_from_a_dead_worker(plant, clock, steps):
    (job_id,) = sent(plant)

    def killed():
        run_job(plant, job_id)
        raise SystemExit

    steps += [killed, lambda: None]
    with pytest.raises(SystemExit):
        run_job(plant, job_id)
    assert len(steps) == 1
    clock.now += LEASE
    run_job(plant, *sent(plant))
    assert steps == []


@pytest.mark.parametrize("failure", [ZeroDivisionError, SystemExit], ids=["raises", "kills its worker"])
def test_a_job_that_keeps_failing_ends_with_an_event(plant, clock, scene, steps, failure):
    def fail():
        raise failure

    steps += [fail] * 20
    for _ in range(20):
        clock.advance(minutes=1)
        for job_id in sent(plant):
            with suppress(SystemExit):
                run_job(plant, job_id)
    assert len(steps) == 20 - MOST_FAILURES
    assert [event["data"] for event in scene.events("job.failed")] == [
        {"kind": "trial", "tries": MOST_FAILURES}
    ]


def test_a_database_that_is_down_uses_up_no_tries(plant, clock, steps):
    def down():
        raise OperationalError(None, None, OSError("the disk is full"))

    steps += [down] * 20 + [lambda: None]
    for _ in range(21):
        clock.advance(minutes=1)
        run_job(plant, *sent(plant))
    assert steps == []


def test_a_job_timed_by_a_fast_clock_falls_due_once_the_clock_is_right(plant, clock, steps):
    steps += [lambda: None]
    clock.advance(days=-400)
    run_job(plant, *sent(plant))
    assert steps == []


def test_a_failed_transaction_leaves_no_event_and_no_job(plant):
    def fail():
        with plant.transaction() as tx:
            tx.emit("job.failed", "subject", kind="trial", tries=1)
            tx.enqueue("trial", "subject")
            tx.db.flush()
            raise KeyError

    with pytest.raises(KeyError):
        fail()
    with plant.reading() as tx:
        assert (tx.db.exec(select(Event)).all(), tx.db.exec(select(Job)).all()) == ([], [])


def test_a_reader_cannot_write(plant):
    with plant.reading() as tx:
        tx.enqueue("trial", "subject")
        with pytest.raises(DBAPIError, match=r"read-?only"):
            tx.db.flush()


def test_a_part_is_well_only_while_it_keeps_beating(plant, clock):
    with plant.transaction() as tx:
        beat(tx, "ingest")
    for seconds, well in ((14, True), (1, False)):
        clock.advance(seconds=seconds)
        with plant.reading() as tx:
            assert parts_well(tx) == {"ingest": well, "worker": False, "streams": False}
