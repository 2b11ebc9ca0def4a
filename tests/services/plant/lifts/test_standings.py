from sqlalchemy import event
from sqlmodel import select

from services.plant.lifts.pieces import stage_gates
from services.plant.overview.standings import standings
from services.store.tables.orders import Piece
from tests.support.lifting import lifted
from tests.support.scenes import BEAM


def listed(plant):
    """The verdicts, and the number of queries that they took."""
    queries = []
    with plant.reading() as tx:
        pieces = tx.db.exec(select(Piece).order_by(Piece.number)).all()
        event.listen(tx.db.connection(), "before_cursor_execute", lambda *call: queries.append(call))
        return [(one.piece.id, one.piece.next_stage, one.gate) for one in standings(tx, pieces)], len(queries)


def test_a_list_gives_each_piece_the_verdict_that_it_gets_alone(scene, plant):
    pieces = scene.pieces(BEAM | {"quantity": 4})
    pour = scene.pour(*pieces)
    scene.test(pour, 30)
    lifted(scene, scene.lift_request(pieces[0]))
    for subject in ({"element": pieces[1]}, {"pour": pour}, {"element": pieces[1]}, {"element": pieces[2]}):
        scene.post("/holds", subject | {"reason": f"Hold {len(scene.get('holds')['items'])}"})
    verdicts, _ = listed(plant)
    assert [len(gate.reasons) for *_, gate in verdicts] == [1, 3, 2, 1]
    for piece_id, stage, gate in verdicts:
        with plant.reading() as tx:
            assert gate == stage_gates(tx, tx.db.get(Piece, piece_id), [stage])[stage]


def test_more_pieces_of_a_pour_cost_a_list_no_more_queries(scene, plant):
    counts = []
    for quantity in (1, 1, 1, 40):
        scene.pour(*scene.pieces(BEAM | {"quantity": quantity}), sensors=[f"T{len(counts)}"])
        counts.append(listed(plant)[1])
    assert counts[3] - counts[2] == counts[2] - counts[1]
