"""What is on record for one device beside its history: photos, certificates and its recall."""

from typing import Literal

from fastapi import Response, UploadFile
from pydantic import BaseModel

from services.api.downloads import (
    GIVES_TABLE,
    TableFormat,
    gives_file,
    pdf_download,
    photo_response,
    table_download,
)
from services.api.forms import FORM_OVERHEAD
from services.api.guard import MayMaintain, MayRead, RowNumber, api_router
from services.documents.pdf import PDF_TYPE
from services.formats.photo import MAX_PHOTO_BYTES, read_photo
from services.plant.devices.certificates import certificate_of
from services.plant.devices.photos import add_photos, stored_photo
from services.plant.devices.recall import Recall, recall, recall_table

router = api_router("devices")


class InspectionPhotos(BaseModel):
    photos: list[int]


@router.post(
    "/devices/{serial}/inspections/{id}/photos",
    status_code=201,
    response_model=InspectionPhotos,
    max_body_size=MAX_PHOTO_BYTES + FORM_OVERHEAD,
)
def post_inspection_photo(serial: str, id: RowNumber, file: UploadFile, call: MayMaintain) -> Response:
    """Takes a JPEG, PNG or WebP picture of up to 10 MB. An inspection holds up to six."""
    photo = read_photo(file.file.read(), "file")
    return call.write(lambda tx: InspectionPhotos(photos=add_photos(tx, serial, id, [photo])))


@router.get(
    "/devices/{serial}/photos/{id}",
    response_class=Response,
    responses=gives_file("image/jpeg", "image/png", "image/webp"),
)
def get_device_photo(serial: str, id: RowNumber, call: MayRead) -> Response:
    return photo_response(*call.read(lambda tx: stored_photo(tx, serial, id)))


@router.get(
    "/devices/{serial}/inspections/{id}/certificate.pdf",
    response_class=Response,
    responses=gives_file(PDF_TYPE),
)
def get_inspection_certificate(serial: str, id: RowNumber, call: MayRead) -> Response:
    document = call.read(lambda tx: certificate_of(tx, serial, id))
    return pdf_download(document, name=f"{serial} inspection {id}")


@router.get("/devices/{serial}/recall", response_model=Recall, responses=GIVES_TABLE)
def get_recall(
    serial: str, call: MayRead, format: Literal["json", TableFormat] = "json"
) -> Recall | Response:
    """Every lift that the device made, or may have made, since its last passed inspection."""
    if format == "json":
        return call.read(lambda tx: recall(tx, serial))
    return table_download(*call.read(lambda tx: recall_table(tx, serial)), f"{serial} recall", format)
