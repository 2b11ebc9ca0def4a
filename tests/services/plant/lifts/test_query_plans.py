"""What holds the write lock must not grow slower with the plant's history."""

import re

import pytest
from sqlalchemy import event

from tests.support.lifting import WHY
from tests.support.scenes import BEAM

WHOLE_TABLE = re.compile(r"SCAN (lifts|lift_devices|pieces)\b")


@pytest.fixture
def long_ways(plant):
    """The statements that SQLite would answer by going through a table, or through all completed lifts."""
    found = []

    @event.listens_for(plant.database.writer, "before_cursor_execute")
    def explain(connection, cursor, statement, values, _context, many):
        if connection.dialect.name == "sqlite" and statement.startswith("SELECT") and not many:
            for *_, way in cursor.connection.execute(f"EXPLAIN QUERY PLAN {statement}", values):
                if WHOLE_TABLE.search(way) or ("ix_lifts_status" in way and "completed" in values):
                    found.append(statement)

    return found


def test_no_lift_or_correction_goes_through_all_past_lifts(scene, clock, long_ways):
    request = scene.lift_request(piece := scene.strong_piece(BEAM))
    lift = scene.post("/lifts", request)["id"]
    clock.advance(minutes=20)
    scene.post(f"/lifts/{lift}/complete", {"done_at": scene.now.isoformat()}, 200)
    scene.post(f"/pours/{scene.get('elements', piece)['pour']}/tests/1/void", WHY, 200)
    scene.post(f"/devices/{request['devices'][0]}/correct", WHY | {"article": "TLL16"}, 200)
    scene.post(f"/lifts/{lift}/undo", WHY, 200)
    assert long_ways == []
