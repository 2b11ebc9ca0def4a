"""Casting on the tablet: scan the bed, scan each piece, confirm the anchors, and press one button."""

from fastapi import Response

from domain.errors import BadInput, NotFound
from domain.model import Label, Model
from services.pages.board.pours import NO_MIX
from services.pages.doubts.asking import save_or_ask
from services.pages.shell.guard import MayCast, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.beds.casting import Casting, cast_bed, offer_mix, still_in_moulds
from services.plant.beds.planning import usual_strip_by
from services.plant.beds.preparing import (
    confirm_prepared_anchors,
    piece_to_cast,
    prepare_piece,
    remove_piece,
)
from services.plant.beds.register import bed_to_cast_on, find_bed, require_bed
from services.plant.overview.bed_views import survey_beds
from services.plant.overview.choices import mix_choices, named_sensors
from services.plant.overview.moulds import moulds_on, planned_for
from services.store.tables.curing import Pour

router = page_router()


class _Scan(Model):
    code: Label = ""


class _Removal(Model):
    piece: Label


@router.get("/cast")
def pick(visit: MayCast) -> Response:
    with visit.plant.reading() as tx:
        with visit.form:
            if code := visit.query(_Scan).code:
                if (bed := find_bed(tx, code)) is None:
                    raise BadInput(f"'{code}' is not a bed: scan the bed first, and then its pieces")
                return visit.redirect(url("/cast", bed.id))
        return visit.page("beds/pick.html", beds=[bed for bed in survey_beds(tx) if bed.in_use])


@router.get("/cast/{id}")
def casting(id: str, visit: MayCast) -> Response:
    return _page(visit, id)


@router.post("/cast/{id}/scan")
def scan(id: str, visit: MayCast) -> Response:
    """A script gets the new list, or the refusal alone. Another bed's label leads to that bed."""

    def take() -> Response:
        code = visit.form.parse(_Scan).code
        if other := visit.read(lambda tx: find_bed(tx, code)):
            return visit.redirect(url("/cast", other.id))
        said = visit.write(lambda tx: prepare_piece(tx, id, code))
        return _page(visit, id, said) if visit.is_partial else visit.redirect(url("/cast", id))

    if visit.is_partial:
        return take()
    with visit.form:
        return take()
    return _page(visit, id)


@router.post("/cast/{id}/remove")
def remove(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        piece_id = form.parse(_Removal).piece
        visit.write(lambda tx: remove_piece(tx, id, piece_id))
        return visit.redirect(url("/cast", id))
    return _page(visit, id)


@router.post("/cast/{id}/anchors")
def confirm(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        visit.write(lambda tx: confirm_prepared_anchors(tx, id, form.texts("shown")))
        return visit.redirect(url("/cast", id))
    return _page(visit, id)


@router.post("/cast/{id}")
def cast(id: str, visit: MayCast) -> Response:
    def saved(pour: Pour) -> Response:
        return visit.redirect("/cast", f"Pour {pour.id} is cast. Scan the next bed.", "info")

    with visit.form as form:
        if not (mix := form.text("mix")):
            raise BadInput("choose the mix on the ticket", field="mix")
        wanted = form.parse(Casting, mix=None if mix == NO_MIX else mix)
        return save_or_ask(
            visit,
            lambda tx: cast_bed(tx, id, wanted),
            saved,
            back=lambda: _page(visit, id),
            title=f"Cast on {id}",
        )
    return _page(visit, id)


@router.get("/scanned-piece")
def scanned_piece(visit: MayCast) -> Response:
    """The ticked row for a label that was scanned on a pour's form."""
    with visit.plant.reading() as tx:
        try:
            piece = piece_to_cast(tx, visit.query(_Scan).code)
        except NotFound:
            return Response(status_code=204)  # It is a search, and no fault.
        return visit.page("beds/ticked.html", piece=piece, chosen={"elements": [piece.id]})


def _page(visit: Visit, bed_id: str, said: str = "") -> Response:
    with visit.plant.reading() as tx:
        bed = bed_to_cast_on(tx, require_bed(tx, bed_id).id)
        moulds = moulds_on(tx, bed)
        offer = offer_mix(tx, bed, [mould.prepared.piece for mould in moulds])
        return visit.page(
            "beds/cast.html",
            bed=bed,
            said=said,
            moulds=moulds,
            planned=planned_for(tx, bed),
            left=still_in_moulds(tx, bed.id),
            offer=offer,
            choosing="mix" in visit.request.query_params or visit.form.text("mix") not in ("", offer.mix),
            mixes=mix_choices(tx),
            no_mix=NO_MIX,
            probes=named_sensors(tx, bed.sensors),
            strip_by=usual_strip_by(tx, bed, tx.now),
        )
