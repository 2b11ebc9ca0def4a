"""Orders from files."""

from typing import Annotated

from fastapi import Depends, Form, Response, UploadFile
from pydantic import Field, TypeAdapter, WithJsonSchema

from domain.elements.order import Order
from services.api.forms import FORM_OVERHEAD, MULTIPART, refuse_query
from services.api.guard import MayOrder, MayRead, api_router
from services.formats.limits import MAX_IFC_BYTES
from services.formats.orders.options import OrderOptions
from services.plant.orders.import_views import ImportView, import_view, imported_order
from services.plant.orders.importing import confirm_import, start_import, take_upload

router = api_router("imports", max_body_size=MAX_IFC_BYTES + FORM_OVERHEAD)


class OrderUpload(OrderOptions):
    # Its schema stays that of one file, as programs know it. A repeated field is read whole.
    file: Annotated[list[UploadFile], WithJsonSchema(TypeAdapter(UploadFile).json_schema())] = Field(
        description="JSON, CSV, xlsx, IFC or ifczip; or PXML and Unitechnik: one file, a zip, "
        "or up to 1,000 files by repeating this field."
    )
    preview: bool = Field(False, description="Store no order until the import is confirmed.")


@router.post("/imports", status_code=202, response_model=ImportView, dependencies=[Depends(refuse_query)])
def post_import(form: Annotated[OrderUpload, Form(media_type=MULTIPART)], call: MayOrder) -> Response:
    """Takes an order file. A worker reads an IFC model or a file over 100 kB: poll while it is `reading`."""
    options = OrderOptions(**form.model_dump(exclude={"file", "preview"}))
    upload = take_upload(call.plant, [(one.filename or "", one.file.read()) for one in form.file], options)
    return call.write(lambda tx: start_import(tx, upload, preview=form.preview))


@router.get("/imports/{id}")
def get_import(id: str, call: MayRead) -> ImportView:
    """Its progress, and then its order or its faults. An import is kept for seven days."""
    return call.read(lambda tx: import_view(tx, id))


@router.get("/imports/{id}/order", response_model_exclude_unset=True)
def get_imported_order(id: str, call: MayRead) -> Order:
    """The order as it was read. Answer its questions and send it to `POST /orders`, if it has any."""
    return call.read(lambda tx: imported_order(tx, id))


@router.post("/imports/{id}/confirm", response_model=ImportView)
def post_import_confirmation(id: str, call: MayOrder) -> Response:
    """Stores the order of a preview."""
    return call.write(lambda tx: confirm_import(tx, id))
