"""Verification, backup and restore."""

from contextlib import closing

import pytest
from sqlalchemy import select, text
from sqlmodel import SQLModel

from domain.errors import BadInput, Conflict
from domain.gate import version
from domain.gate.reasons import Reason
from services.plant.attention.holds import place_hold
from services.plant.devices.recall import recall
from services.plant.lifts import lifecycle
from services.plant.upkeep import verification
from services.plant.upkeep.backups import back_up, restore
from services.plant.upkeep.verification import verify
from services.plant.wiring import open_plant
from services.store.database import Database
from services.store.tables.lifts import Lift


@pytest.fixture
def story(scene):
    """L-00001 refused, L-00002 completed, L-00003 still approved; and a discarded device."""
    request = scene.lift_request(scene.strong_piece())
    scene.refusal(request | {"pre_use_check": False})
    scene.post(f"/lifts/{scene.post('/lifts', request)['id']}/complete", status=200)
    scene.post("/lifts", request | {"stage": "yard"})
    scene.post(f"/devices/{scene.device()}/discard", {"reason": "Cut"})
    scene.post("/holds", {"element": scene.pieces()[0], "reason": "Трещина"})


def faults(plant, **options):
    with plant.reading() as tx:
        return verify(tx, **options).faults


def run_sql(plant, statement):
    with plant.database.writer.begin() as connection:
        assert connection.execute(text(statement)).rowcount > 0


def test_an_untouched_record_verifies_years_later(plant, clock, story):
    clock.advance(days=4000)
    with plant.reading() as tx:
        result = verify(tx)
    assert (result.faults, result.lifts, len(result.last_hash)) == ([], 3, 64)


@pytest.mark.parametrize(
    ("statement", "found"),
    [
        ("UPDATE events SET actor = 'nobody' WHERE sequence = 4", "event 4 does not match"),
        ("UPDATE events SET data = '{}' WHERE sequence = 4", "event 4 does not match"),
        ("UPDATE events SET time = '2020-01-01 00:00:00' WHERE sequence = 4", "event 4 does not match"),
        ("DELETE FROM events WHERE sequence = 4", "events 4 to 4 are missing"),
        ("UPDATE lifts SET status = 'completed' WHERE id = 'L-00001'", "L-00001: its record differs"),
        ("UPDATE lifts SET requested_by = 'nobody' WHERE id = 'L-00002'", "L-00002: its record differs"),
        ("UPDATE lifts SET stage = 'site' WHERE id = 'L-00002'", "L-00002: its stage"),
        (
            "UPDATE lifts SET reasons = '[]' WHERE id = 'L-00001'",
            "was approved, and its evidence has it refused",
        ),
        ("UPDATE lifts SET evidence = '{}' WHERE id = 'L-00002'", "L-00002: its evidence cannot be read"),
        ("DELETE FROM lifts WHERE id = 'L-00001'", "L-00001: it is in the event log, but its record is gone"),
        ("DELETE FROM device_entries WHERE kind = 'discarded'", "its discard is missing"),
    ],
)
def test_an_altered_row_is_found(plant, story, statement, found):
    run_sql(plant, statement)
    assert found in "\n".join(faults(plant))


def test_a_log_cut_short_is_found_by_a_hash_noted_earlier(plant, story):
    with plant.reading() as tx:
        before = verify(tx)
    assert faults(plant, known_hash=before.last_hash) == []
    run_sql(plant, f"DELETE FROM events WHERE sequence = {before.events}")
    assert "cut short" in faults(plant, known_hash=before.last_hash)[0]


def test_an_approval_that_the_evidence_did_not_support_is_found(scene, plant, monkeypatch):
    request = scene.lift_request(scene.strong_piece(cube_mpa=10))
    monkeypatch.setattr(lifecycle, "decide", lambda *_: [])
    scene.post("/lifts", request)
    assert faults(plant) == ["lift L-00001: it was approved, and its evidence has it refused (strength_low)"]


@pytest.fixture
def stricter(monkeypatch):
    """Today's rules, with one more that refuses every lift in the yard."""

    def decide(request, *rest):
        more = [Reason(code="strength_low", message="Stricter")] * (request.stage == "yard")
        return [*lifecycle.decide(request, *rest), *more]

    monkeypatch.setattr(verification, "decide", decide)


def test_another_verdict_under_the_same_rules_is_a_fault(plant, story, stricter):
    assert faults(plant) == ["lift L-00003: it was approved, and its evidence has it refused (strength_low)"]


def test_a_lift_of_older_rules_is_noted_and_restores(
    plant, story, stricter, monkeypatch, tmp_path, empty_database_url
):
    monkeypatch.setattr(version, "RULES_VERSION", version.RULES_VERSION + 1)
    back_up(plant, tmp_path / "monday.db")
    with closing(Database(empty_database_url)) as target:
        checked = restore(tmp_path / "monday.db", target)
    assert (checked.faults, len(checked.notes)) == ([], 1)
    assert checked.notes[0].startswith("lift L-00003: it was approved under version")


def test_a_lift_cannot_be_made_to_look_older_to_hide_a_fault(plant, story, stricter):
    with plant.transaction() as tx:
        lift = tx.db.get(Lift, "L-00003")
        lift.evidence = lift.evidence | {"rules_version": version.FIRST_RULES}
    assert len(faults(plant)) == 2


def contents(database):
    with database.reader.connect() as connection:
        return {
            table.name: connection.execute(select(table).order_by(*table.primary_key)).all()
            for table in SQLModel.metadata.sorted_tables
        }


def test_a_backup_restores_whole_but_for_its_open_approvals(plant, story, tmp_path, empty_database_url):
    back_up(plant, tmp_path / "monday.db")
    assert (tmp_path / "monday.db").stat().st_mode & 0o777 == 0o600
    with closing(Database(empty_database_url)) as target:
        restore(tmp_path / "monday.db", target)
        before, after = contents(plant.database), contents(target)
    assert after["events"][:-2] == before.pop("events")
    assert [lift.status for lift in after["lifts"]] == ["refused", "completed", "expired"]
    assert after["lifts"][:2] == before.pop("lifts")[:2]
    assert before.items() <= after.items()

    restored = open_plant(empty_database_url)
    with closing(restored.database), restored.transaction() as tx:
        assert place_hold(tx, "manual", "Numbering goes on", piece_id="P-00001").id == 2
        assert verify(tx).faults == []
        serial = after["lift_devices"][0].serial
        assert [lift.made for lift in recall(tx, serial).lifts] == ["maybe", "yes"]


def test_neither_a_backup_nor_a_restore_overwrites_anything(plant, story, tmp_path):
    back_up(plant, tmp_path / "monday.db")
    with pytest.raises(Conflict, match="exists"):
        back_up(plant, tmp_path / "monday.db")
    with pytest.raises(Conflict, match="already holds a plant"):
        restore(tmp_path / "monday.db", plant.database)


@pytest.mark.parametrize(
    "spoil", [lambda data: b"", lambda data: b"text" * 500, lambda data: data[: len(data) // 2]]
)
def test_a_damaged_backup_is_refused(plant, story, tmp_path, empty_database_url, spoil):
    back_up(plant, file := tmp_path / "monday.db")
    file.write_bytes(spoil(file.read_bytes()))
    with (
        closing(Database(empty_database_url)) as target,
        pytest.raises(BadInput, match="not a Liftgate backup"),
    ):
        restore(file, target)


def test_an_altered_backup_is_refused(plant, story, tmp_path, empty_database_url):
    run_sql(plant, "UPDATE events SET actor = 'nobody' WHERE sequence = 4")
    back_up(plant, tmp_path / "monday.db")
    with closing(Database(empty_database_url)) as target, pytest.raises(BadInput, match="event 4"):
        restore(tmp_path / "monday.db", target)
