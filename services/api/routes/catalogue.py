"""The plant's own catalogue of anchors and devices."""

from typing import Annotated, Literal

from fastapi import Depends, Form, Query, Response, UploadFile
from pydantic import Field

from services.api.downloads import GIVES_TABLE, TableFormat, table_download
from services.api.forms import FORM_OVERHEAD, MULTIPART, refuse_query
from services.api.guard import MayEngineer, MayRead, api_router
from services.formats.catalogue_file import MAX_CATALOGUE_BYTES, catalogue_table, read_catalogue
from services.formats.options import FileOptions
from services.plant.catalogue.versions import CatalogueView, VersionView, catalogue_view, list_versions
from services.plant.core.paging import Page, Paging
from services.plant.orders.new_catalogue import load_catalogue

router = api_router("catalogue", max_body_size=MAX_CATALOGUE_BYTES + FORM_OVERHEAD)

Version = Annotated[int | None, Query(ge=0, lt=2**31, description="By default the newest.")]


class CatalogueUpload(FileOptions):
    file: UploadFile = Field(description="CSV or xlsx.")


@router.post("/catalogue", status_code=201, response_model=VersionView, dependencies=[Depends(refuse_query)])
def post_catalogue(
    form: Annotated[CatalogueUpload, Form(media_type=MULTIPART)], call: MayEngineer
) -> Response:
    """Replaces all the plant's rows, as a new version. Designs keep the version that they used."""
    rows = read_catalogue(form.file.file.read(), form)
    return call.write(lambda tx: load_catalogue(tx, rows))


@router.get(
    "/catalogue",
    response_model=CatalogueView,
    response_model_exclude_none=True,
    responses=GIVES_TABLE,
)
def get_catalogue(
    call: MayRead, version: Version = None, format: Literal["json", TableFormat] = "json"
) -> CatalogueView | Response:
    """As a file it also has an empty row for every other article, and can be filled in and posted back."""
    view = call.read(lambda tx: catalogue_view(tx, version))
    if format == "json":
        return view
    return table_download(*catalogue_table(view.rows), f"Catalogue {view.version}", format)


@router.get("/catalogue/versions")
def get_catalogue_versions(paging: Annotated[Paging, Query()], call: MayRead) -> Page[VersionView]:
    return call.read(lambda tx: list_versions(tx, paging))
