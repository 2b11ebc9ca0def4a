"""The press's sheet of results for many pours."""

from typing import Annotated

from fastapi import Depends, Form, Response, UploadFile
from pydantic import BaseModel, Field

from services.api.forms import FORM_OVERHEAD, MULTIPART, refuse_query
from services.api.guard import MayTest, api_router
from services.formats.press_sheet import MAX_PRESS_BYTES, PressOptions
from services.plant.core.tx import Tx
from services.plant.curing.specimen_batches import read_sets, record_sets
from services.plant.overview.specimen_views import PourTestView, pour_test_view

router = api_router("tests", max_body_size=MAX_PRESS_BYTES + FORM_OVERHEAD)


class PressUpload(PressOptions):
    file: UploadFile = Field(description="CSV or xlsx, with a row for each set or for each specimen.")


class RecordedTests(BaseModel):
    items: list[PourTestView] = Field(description="Without those that were recorded before.")


@router.post(
    "/tests/file", status_code=201, response_model=RecordedTests, dependencies=[Depends(refuse_query)]
)
def post_press_sheet(form: Annotated[PressUpload, Form(media_type=MULTIPART)], call: MayTest) -> Response:
    """Records the press's results for many pours. Times with no offset are the plant's."""
    sets = read_sets(call.plant, form.file.file.read(), form)

    def record(tx: Tx) -> RecordedTests:
        rows = record_sets(tx, sets, by_engineer=call.actor.may("engineer"))
        return RecordedTests(items=[pour_test_view(tx, row) for row in rows])

    return call.write(record)
