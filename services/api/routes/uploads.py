"""Curing evidence from files: a logger's readings, and a laboratory's results."""

from typing import Annotated

from fastapi import Depends, Form, Response, UploadFile
from pydantic import Field

from services.api.forms import FORM_OVERHEAD, MULTIPART, refuse_query
from services.api.guard import MayCast, MayEngineer, api_router
from services.formats.calibration import CalibrationOptions, read_calibration
from services.formats.limits import MAX_TABLE_BYTES
from services.plant.curing.log_files import BackFillOptions, FileBackFill, back_fill_log, read_pour_log
from services.plant.mixes.register import register_mix
from services.plant.overview.mix_views import MixView, mix_view

router = api_router("uploads", max_body_size=MAX_TABLE_BYTES + FORM_OVERHEAD)
_NO_QUERY = [Depends(refuse_query)]


class LogUpload(BackFillOptions):
    file: UploadFile = Field(description="A logger's CSV or xlsx file.")


class CalibrationUpload(CalibrationOptions):
    file: UploadFile = Field(description="CSV or xlsx, with a row for each specimen.")
    log: UploadFile | None = Field(None, description="The specimens' temperatures from their casting on.")


@router.post("/pours/{id}/logs", status_code=201, response_model=FileBackFill, dependencies=_NO_QUERY)
def post_pour_log(id: str, form: Annotated[LogUpload, Form(media_type=MULTIPART)], call: MayCast) -> Response:
    """Fills in a pour's readings from a logger's file. Readings that it already has change nothing."""
    log = read_pour_log(call.plant, id, form.file.file.read(), form)
    return call.write(lambda tx: back_fill_log(tx, log))


@router.post("/calibrations/file", status_code=201, response_model=MixView, dependencies=_NO_QUERY)
def post_calibration_file(
    form: Annotated[CalibrationUpload, Form(media_type=MULTIPART)], call: MayEngineer
) -> Response:
    """Registers a calibration from the laboratory's spreadsheet: in MPa or psi, by maturity or by age."""
    mix = read_calibration(form.file.file.read(), form, form.log.file.read() if form.log else None)
    return call.write(lambda tx: mix_view(tx, register_mix(tx, mix).mix_id))
