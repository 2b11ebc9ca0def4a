"""Correcting a device, what its article is inspected against, and the reports of rounds."""

from collections.abc import Callable

from fastapi import Response

from domain.devices.limit_sets import LIMIT_SETS, LimitSet
from services.api.calls import Call
from services.api.downloads import gives_file, pdf_download
from services.api.guard import MayMaintain, MayRead, RowNumber, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.documents.pdf import PDF_TYPE
from services.plant.attention.corrections import Reasoned
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.devices.articles import InspectionPlan
from services.plant.devices.certificates import report_of_round
from services.plant.devices.correcting import CorrectedDevice, DeviceCorrection, correct_device, void_pass
from services.plant.devices.examiners import REPORT_DETAILS, ReportDetails
from services.plant.devices.limits import ChangedArticle, set_plan
from services.plant.devices.rounds import RoundSummary, recent_rounds

router = api_router("devices")


class DeviceOutcome(Outcome, CorrectedDevice):
    pass


def _corrected(call: Call, correct: Callable[[Tx], CorrectedDevice], preview: bool) -> Response:
    return write_or_preview(call, lambda tx: DeviceOutcome(**dict(correct(tx))), preview)


@router.post("/devices/{serial}/correct", response_model=DeviceOutcome)
def post_device_correction(
    serial: str, correction: DeviceCorrection, call: MayMaintain, preview: Preview = False
) -> Response:
    """The device then needs a new inspection. Lifts that it should not have made are listed, and held."""
    return _corrected(call, lambda tx: correct_device(tx, serial, correction), preview)


@router.post("/devices/{serial}/inspections/{id}/void", response_model=DeviceOutcome)
def post_inspection_void(
    serial: str, id: RowNumber, why: Reasoned, call: MayMaintain, preview: Preview = False
) -> Response:
    """Takes back a pass that was entered by mistake. Lifts that rested on it are listed, and held."""
    return _corrected(call, lambda tx: void_pass(tx, serial, id, why), preview)


@router.get("/limit-sets")
def get_limit_sets(call: MayRead) -> Page[LimitSet]:
    """Published discard limits that an article can adopt, on one page."""
    return Page(items=list(LIMIT_SETS.values()), next=None)


@router.put("/articles/{article}/plan", response_model=ChangedArticle)
def put_article_plan(article: str, plan: InspectionPlan, call: MayMaintain) -> Response:
    """Sets an article's published limits and its interval."""
    return call.write(lambda tx: set_plan(tx, article, plan))


@router.get("/register/report-details")
def get_report_details(call: MayRead) -> ReportDetails:
    return call.read(REPORT_DETAILS.read)


@router.put("/register/report-details", response_model=ReportDetails)
def put_report_details(details: ReportDetails, call: MayMaintain) -> Response:
    """What examination reports say of the employer, the premises and each examiner."""
    return call.write(lambda tx: REPORT_DETAILS.write(tx, details))


@router.get("/register/rounds")
def get_rounds(call: MayRead) -> Page[RoundSummary]:
    """The last 20 rounds of inspections."""
    return Page(items=call.read(recent_rounds), next=None)


@router.get("/register/rounds/{id}/report.pdf", response_class=Response, responses=gives_file(PDF_TYPE))
def get_round_report(id: str, call: MayRead) -> Response:
    return pdf_download(call.read(lambda tx: report_of_round(tx, id)), name=f"Round {id}")
