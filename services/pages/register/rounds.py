"""Rounds of inspections: the page that works with no network, what it sends, and the reports."""

from fastapi import Response
from fastapi.responses import JSONResponse
from pydantic import ValidationError

from domain.errors import BadInput
from services.api.downloads import pdf_download
from services.pages.shell.guard import MayMaintain, MayRead, page_router
from services.plant.devices.certificates import report_of_round
from services.plant.devices.examiners import MOST_EXAMINERS, REPORT_DETAILS, ReportDetails
from services.plant.devices.rounds import RoundInspection, pack_round, recent_rounds, take_inspection

router = page_router()


@router.get("/devices/register/rounds")
def rounds_page(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        rounds, details = recent_rounds(tx), REPORT_DETAILS.read(tx)
    return visit.page("register/rounds.html", rounds=rounds, details=details, most=MOST_EXAMINERS)


@router.post("/devices/register/rounds")
def details_posted(visit: MayMaintain) -> Response:
    with visit.form as form:
        details = form.parse(ReportDetails)
        visit.write(lambda tx: REPORT_DETAILS.write(tx, details))
        return visit.redirect("/devices/register/rounds", "Saved. Reports will show these details.")
    return rounds_page(visit)


@router.get("/devices/register/rounds/{id}/report.pdf")
def report_file(id: str, visit: MayRead) -> Response:
    return pdf_download(visit.read(lambda tx: report_of_round(tx, id)), name=f"Round {id}")


@router.get("/devices/register/round")
def round_page(visit: MayMaintain) -> Response:
    pack = visit.read(lambda tx: pack_round(tx, visit.actor.name))
    return visit.page("register/round.html", pack=pack)


@router.post("/devices/register/round")
def inspection_sent(visit: MayMaintain) -> Response:
    try:
        sent = RoundInspection.model_validate_json(visit.form.text("inspection"))
    except ValidationError as error:
        raise BadInput.of(error) from None
    return JSONResponse(visit.write(lambda tx: take_inspection(tx, sent)).model_dump())
