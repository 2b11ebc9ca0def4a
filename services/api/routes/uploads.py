"""Curing evidence from files: a logger's readings, and a laboratory's results."""

from typing import Annotated

from fastapi import Depends, Form, Response, UploadFile
from pydantic import Field

from services.api.forms import FORM_OVERHEAD, MULTIPART, refuse_query
from services.api.guard import MayCast, MayTest, api_router
from services.formats.calibration import CalibrationOptions, read_calibration_file
from services.formats.limits import MAX_TABLE_BYTES
from services.plant.core.tx import Tx
from services.plant.curing.log_files import BackFillOptions, FileBackFill, read_pour_log, store_pour_log
from services.plant.mixes.register import register_mix
from services.plant.overview.mix_views import MixView, mix_view

router = api_router("uploads", max_body_size=MAX_TABLE_BYTES + FORM_OVERHEAD)
_NO_QUERY = [Depends(refuse_query)]


class LogUpload(BackFillOptions):
    file: UploadFile = Field(description="A logger's CSV or xlsx file.")


class CalibrationUpload(CalibrationOptions):
    file: UploadFile = Field(description="CSV or xlsx, with a row for each specimen.")
    log: UploadFile | None = Field(None, description="The specimens' temperatures from their casting on.")


class UploadedMix(MixView):
    notes: list[str] = Field(description="What was passed over in the file.")


@router.post("/pours/{id}/logs", status_code=201, response_model=FileBackFill, dependencies=_NO_QUERY)
def post_pour_log(id: str, form: Annotated[LogUpload, Form(media_type=MULTIPART)], call: MayCast) -> Response:
    """Fills in a pour's readings from a logger's file. Readings that it already has change nothing."""

    def store() -> FileBackFill:
        log = read_pour_log(call.plant, id, form.file.file.read(), form)
        return store_pour_log(call.plant, log, call.actor.name)

    return call.write_in_steps(store)


@router.post("/calibrations/file", status_code=201, response_model=UploadedMix, dependencies=_NO_QUERY)
def post_calibration_file(
    form: Annotated[CalibrationUpload, Form(media_type=MULTIPART)], call: MayTest
) -> Response:
    """Registers a calibration from the laboratory's spreadsheet: in MPa or psi, by maturity or by age."""
    mix, notes = read_calibration_file(
        form.file.file.read(), form, form.log.file.read() if form.log else None
    )

    def register(tx: Tx) -> UploadedMix:
        register_mix(tx, mix, by_engineer=call.actor.may("engineer"))
        return UploadedMix(**dict(mix_view(tx, mix.id)), notes=list(notes))

    return call.write(register)
