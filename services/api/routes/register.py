"""The register as a whole: counts, shortages, deliveries, import, export and rounds."""

from typing import Annotated

from fastapi import Depends, Form, Query, Response, UploadFile
from pydantic import Field

from services.api.downloads import GIVES_TABLE, TableFormat, gives_file, pdf_download, table_download
from services.api.forms import FORM_OVERHEAD, MULTIPART, refuse_query
from services.api.guard import MayMaintain, MayRead, api_router
from services.documents.pdf import PDF_TYPE
from services.formats.options import FileOptions
from services.formats.register_file import MAX_REGISTER_BYTES, read_register
from services.plant.core.paging import Page
from services.plant.core.settings import PLANT
from services.plant.devices.certificates import report_of_round
from services.plant.devices.counts import Counts, count_devices
from services.plant.devices.examiners import REPORT_DETAILS, ReportDetails
from services.plant.devices.exporting import register_table
from services.plant.devices.importing import ImportResult, import_register, preview_import
from services.plant.devices.register import NewDevices, register_devices
from services.plant.devices.rounds import RoundSummary, recent_rounds
from services.plant.devices.views import DeviceFilter, DeviceSummary, device_summary
from services.plant.overview.shortages import Shortage, list_shortages

router = api_router("devices")


class RegisterUpload(FileOptions):
    file: UploadFile = Field(description="CSV or xlsx.")
    preview: bool = Field(default=False, description="Says what the import would do, and stores nothing.")


class RegisterExport(DeviceFilter):
    format: TableFormat = "csv"


@router.get("/register/counts")
def get_device_counts(call: MayRead) -> Counts:
    return call.read(count_devices)


@router.get("/register/shortages")
def get_shortages(call: MayRead) -> Page[Shortage]:
    """Lifts of open orders that the devices in service cannot make, now or soon. On one page."""
    return Page(items=call.read(list_shortages), next=None)


@router.post("/register/deliveries", status_code=201, response_model=Page[DeviceSummary])
def post_device_delivery(devices: NewDevices, call: MayMaintain) -> Response:
    """Registers several like devices: all of them or none."""
    return call.write(
        lambda tx: Page[DeviceSummary](
            items=[device_summary(tx, device) for device in register_devices(tx, devices)], next=None
        )
    )


@router.post(
    "/register/import",
    response_model=ImportResult,
    dependencies=[Depends(refuse_query)],
    max_body_size=MAX_REGISTER_BYTES + FORM_OVERHEAD,
)
def post_register_import(
    form: Annotated[RegisterUpload, Form(media_type=MULTIPART)], call: MayMaintain
) -> Response | ImportResult:
    """Every row is stored, or every fault is listed."""
    file = read_register(form.file.file.read(), form, call.read(PLANT.read).zone)
    if form.preview:
        return call.read(lambda tx: preview_import(tx, file))
    return import_register(call.plant, call.actor.name, file, call.write)


@router.get("/register/export", response_class=Response, responses=GIVES_TABLE)
def get_register_export(wanted: Annotated[RegisterExport, Query()], call: MayRead) -> Response:
    """The devices, as a file that imports back."""
    return table_download(*call.read(lambda tx: register_table(tx, wanted)), "devices", wanted.format)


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
