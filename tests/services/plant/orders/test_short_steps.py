"""Long office work: nothing is designed under the write lock, and every step is safe by itself."""

import json
from collections import Counter
from functools import partial

import pytest
from sqlalchemy import Text, cast, event
from sqlmodel import select

from domain.elements.order import Order
from services.plant.core.jobs import MOST_FAILURES
from services.plant.orders import designer, designing, intake
from services.store.tables.orders import DesignRow
from tests.support.documents import load_catalogue
from tests.support.jobs import run_due_jobs
from tests.support.scenes import BEAM, answer, codes

WIDER_EDGE = "article,use,cube_mpa,edge_mm\nTF18x150,wall,15,600\n"


def ids(order):
    return [element["id"] for element in order["elements"]]


def post(scene, revision, *lines):
    return scene.post("/orders", {"id": "PO", "revision": revision, "lines": lines}, 202)


@pytest.fixture
def designs(plant, monkeypatch):
    """Counts the designs and rechecks, by whether the write lock was held."""
    counted = Counter()

    def watched(work, *arguments):
        counted["locked" if plant.database.writer.pool.checkedout() else "free"] += 1
        return work(*arguments)

    for name in ("design_line_as_accepted", "recheck"):
        monkeypatch.setattr(designer, name, partial(watched, getattr(designer, name)))
    return counted


@pytest.mark.parametrize(("change", "designed_again"), [("plan", 0), ("line", 1), ("policy", 2)])
def test_a_revision_designs_only_what_can_have_changed(scene, api, designs, change, designed_again):
    other = BEAM | {"mark": "FB-2", "length_mm": 2400}
    before = scene.order(BEAM, other, id="PO")
    designs.clear()
    if change == "policy":
        answer(api.put("/settings/design", json=scene.get("settings", "design")))
    revised = {"weight_kn": 17} if change == "line" else {"cast_date": "2026-06-03"}
    after = scene.order(BEAM, other | revised, id="PO", revision=2)
    assert (designs.total(), after["status"], after["lines"][0]) == (
        designed_again,
        "designed",
        before["lines"][0],
    )


def test_no_design_runs_under_the_lock(scene, api, plant, clock, designs):
    def designing_freely():
        assert designs.pop("free", 0) > 0
        assert not designs

    first, second, late = ids(scene.order(BEAM | {"quantity": 3}, id="PO"))
    designing_freely()
    clock.advance(hours=30)
    scene.test(scene.pour(first, second), 30)
    scene.order(BEAM | {"quantity": 3, "remarks": ["Mind the corner"]}, id="PO", revision=2)
    designing_freely()
    scene.pour(late)
    designing_freely()
    answer(api.post("/orders/PO/lines/FB-1/design", json={}))
    designing_freely()
    scene.post(f"/elements/{late}/anchors", {"article": "TF18x150", "reason": "Seen"})
    designing_freely()
    scene.post(f"/elements/{late}/correct", {"line": {"weight_kn": 16}, "reason": "Weighed"}, 200)
    designing_freely()
    request = scene.lift_request(first)
    scene.post("/lifts", request)
    load_catalogue(api, WIDER_EDGE)
    designing_freely()
    assert "on_hold" in scene.refusal(request | {"element": late})
    designing_freely()
    run_due_jobs(plant)
    assert "locked" not in designs


def test_a_design_is_stored_in_ascii_and_read_back_whole(scene, plant):
    (design,) = scene.order(BEAM | {"mark": "Балка"})["lines"]
    with plant.reading() as tx:
        texts = tx.db.exec(select(cast(DesignRow.line, Text), cast(DesignRow.design, Text))).one()
    assert all(text.isascii() for text in texts)
    assert (json.loads(texts[0])["mark"], json.loads(texts[1])) == ("Балка", design)


def test_each_distinct_case_is_worked_out_once(scene, designs):
    lines = [BEAM | {"mark": f"B-{n}", "quantity": 2} for n in range(30)]
    scene.pour(*ids(scene.order(*lines, id="PO")))
    assert designs.pop("free") == 1
    order = scene.order(*(line | {"remarks": ["Mind the corner"]} for line in lines), id="PO", revision=2)
    # The new line, and the cast anchors under the new line and as built.
    assert (order["status"], designs) == ("designed", {"free": 3})
    assert [design["mark"] for design in order["lines"]] == [line["mark"] for line in lines]
    assert scene.get("elements", ids(order)[-1])["design"]["mark"] == "B-29"


def test_a_long_order_has_all_its_pieces_when_it_is_answered_and_none_when_it_is_cancelled(scene, plant):
    commits = []
    event.listen(plant.database.writer, "commit", commits.append)
    post(scene, 1, BEAM | {"quantity": 400}, BEAM | {"mark": "B", "quantity": 5})
    assert len(commits) > 3
    assert Counter(one["mark"] for one in scene.get("orders", "PO")["elements"]) == {"FB-1": 400, "B": 5}
    run_due_jobs(plant)
    assert len(ids(scene.get("orders", "PO"))) == len(scene.events("element.designed")) == 405
    scene.post("/orders/PO/cancel", status=200)
    assert ids(scene.get("orders", "PO")) == []


def test_no_step_of_a_revision_walks_the_uncast_pieces_of_the_whole_plant(scene, plant):
    if plant.database.file is None:
        pytest.skip("runs on SQLite alone: PostgreSQL plans by its statistics")
    plans = []

    def explain(_connection, cursor, statement, parameters, _context, many):
        if "pieces.id IN" in statement and not many:
            plans.extend(
                row[3] for row in cursor.connection.execute(f"EXPLAIN QUERY PLAN {statement}", parameters)
            )

    scene.order(BEAM | {"quantity": 30}, id="PO")
    event.listen(plant.database.writer, "before_cursor_execute", explain)
    scene.order(BEAM | {"quantity": 30, "length_mm": 2400}, id="PO", revision=2)
    assert plans
    assert not [plan for plan in plans if "ix_pieces_pour_id" in plan]


def test_a_process_that_dies_after_the_first_commit_leaves_cast_pieces_refused_and_a_worker_finishes(
    scene, plant, monkeypatch
):
    cast, planned = ids(scene.order(BEAM | {"quantity": 2}, id="PO"))
    scene.test(pour := scene.pour(cast, hours_ago=0.5), 12)
    monkeypatch.setattr(intake, "match_in_steps", lambda *_, **__: None)
    revised = Order(id="PO", revision=2, lines=[BEAM | {"quantity": 310, "min_cube_mpa": 22}])
    plant.write(lambda tx: intake.submit_order(tx, revised))
    scene.post(f"/pours/{pour}/elements", {"elements": [planned], "anchors_as_designed": True}, 200)
    for piece in (cast, planned):
        assert "no_design" in codes(scene.get("elements", piece)["gate"]["demould"]["reasons"])
    run_due_jobs(plant)
    assert len(ids(scene.get("orders", "PO"))) == 310
    assert [
        scene.get("elements", one)["gate"]["demould"]["required_cube_mpa"] for one in (cast, planned)
    ] == [22, 22]


def test_a_change_to_very_many_pieces_withdraws_approvals_at_once_and_lists_follow(scene, plant):
    pieces = ids(scene.order(BEAM | {"quantity": 200}, id="PO"))
    scene.test(pour := scene.pour(*pieces), 30)
    lift = scene.post("/lifts", scene.lift_request(pieces[-1]))
    scene.post("/holds", {"pour": pour, "reason": "Wrong cement"})
    assert [one["subject"] for one in scene.events("lift.withdrawn")] == [lift["id"]]
    run_due_jobs(plant)
    assert len(scene.get("elements", readiness="held", limit=500)["items"]) == 200


def test_a_worker_holds_the_pieces_that_a_new_catalogue_no_longer_supports(scene, api, plant):
    piece = scene.strong_piece()
    load_catalogue(api, WIDER_EDGE)
    assert codes(scene.get("elements", piece)["gate"]["demould"]["reasons"]) == ["on_hold"]
    run_due_jobs(plant)
    assert [(hold["element"], hold["cause"]) for hold in scene.get("holds")["items"]] == [
        (piece, "catalogue")
    ]


def test_a_line_whose_design_raises_stops_no_other(scene, monkeypatch):
    design_line = designer.design_line_as_accepted
    monkeypatch.setattr(
        designer,
        "design_line_as_accepted",
        lambda line, *rest: design_line(line, *rest) if line.quantity == 1 else 1 / 0,
    )
    order = scene.order(BEAM | {"mark": "Bad", "quantity": 2}, BEAM)
    assert (order["status"], [line["status"] for line in order["lines"]]) == (
        "attention",
        ["needs_input", "designed"],
    )
    assert scene.events("order.needs_attention")[0]["data"]["marks_needing_attention"] == ["Bad"]


def test_an_order_whose_job_keeps_failing_needs_attention_and_can_be_tried_again(
    scene, plant, clock, monkeypatch
):
    monkeypatch.setattr(designing, "new_design", lambda *_: 1 / 0)
    post(scene, 1, BEAM)
    for _ in range(MOST_FAILURES):
        assert scene.get("orders", "PO")["status"] == "pending"
        run_due_jobs(plant)
        clock.advance(minutes=1)
    assert scene.get("orders", "PO")["status"] == "attention"
    assert [len(scene.events(kind)) for kind in ("job.failed", "order.needs_attention")] == [1, 1]
    monkeypatch.undo()
    scene.post("/orders/PO/design", status=202)
    run_due_jobs(plant)
    assert scene.get("orders", "PO")["status"] == "designed"


def test_nothing_is_designed_for_an_order_that_was_cancelled_first(scene, plant):
    post(scene, 1, BEAM)
    scene.post("/orders/PO/cancel", status=200)
    run_due_jobs(plant)
    with plant.reading() as tx:
        assert tx.db.exec(select(DesignRow)).all() == []
