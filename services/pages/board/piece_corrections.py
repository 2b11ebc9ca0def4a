"""Putting right what the record says of one piece: its line, its sizes, its cancellation."""

from fastapi import Response

from domain.errors import BadInput, Fault
from domain.model import Flag, Label, Number
from services.pages.doubts.asking import save_or_ask
from services.pages.shell.guard import MayEngineer, page_router
from services.pages.shell.rendering import url
from services.plant.attention.corrections import Reasoned
from services.plant.orders.corrections import (
    CorrectedPiece,
    PieceCorrection,
    built_line,
    correct_piece,
    reinstate_piece,
)
from services.store.tables.orders import Piece

router = page_router()


class _AsMade(Reasoned):
    length_mm: Number
    width_mm: Number
    thickness_mm: Number
    concrete: Label
    weight_kn: Number | None = None
    answered: Flag = False


@router.get("/pieces/{id}/correct")
def correction_page(id: str, visit: MayEngineer) -> Response:
    with visit.plant.reading() as tx:
        piece = tx.require(Piece, id, "piece")
        return visit.page("board/piece_correction.html", piece=piece, line=built_line(tx, piece))


@router.post("/pieces/{id}/correct/mark")
def correct_mark(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        return _correct(id, visit, form.parse(PieceCorrection, line=None))
    return correction_page(id, visit)


@router.post("/pieces/{id}/correct")
def correct_sizes(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        made = form.parse(_AsMade)
        line = made.model_dump(exclude={"reason", "answered"}) | ({"question": None} if made.answered else {})
        try:
            return _correct(id, visit, PieceCorrection(line=line, reason=made.reason))
        except BadInput as error:
            faults = [Fault(field.removeprefix("line."), why) for field, why in error.faults]
            raise BadInput(faults=faults) from None
    return correction_page(id, visit)


@router.post("/pieces/{id}/reinstate")
def reinstate(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        why = form.parse(Reasoned)
        visit.write(lambda tx: reinstate_piece(tx, id, why))
        return visit.redirect(url("/pieces", id), "The piece is no longer cancelled. Now add it to its pour.")
    return correction_page(id, visit)


def _correct(id: str, visit: MayEngineer, correction: PieceCorrection) -> Response:
    def saved(done: CorrectedPiece) -> Response:
        if done.design.status == "designed":
            return visit.redirect(url("/pieces", id), f"Corrected. {done.change}")
        message = "Corrected. The anchors on record do not pass: record those that the piece really has."
        return visit.redirect(url("/pieces", id, "anchors"), message, "warn")

    return save_or_ask(
        visit,
        lambda tx: correct_piece(tx, id, correction),
        saved,
        back=lambda: correction_page(id, visit),
        title=f"Correct {id}",
        always=True,
    )
