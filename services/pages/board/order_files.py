"""An order from a file: uploading, progress, the preview and its confirmation."""

from fastapi import Response
from pydantic import Field

from domain.elements.order import OrderLine
from domain.errors import BadInput
from domain.model import Label, Model
from services.api.forms import FORM_OVERHEAD
from services.formats.limits import MAX_IFC_BYTES, MB
from services.formats.orders.options import OrderOptions
from services.pages.shell.guard import MayOrder, page_router
from services.pages.shell.rendering import url
from services.plant.core.paging import Page
from services.plant.orders.import_views import import_view, imported_order
from services.plant.orders.importing import confirm_import, start_import, take_upload

router = page_router(max_body_size=MAX_IFC_BYTES + FORM_OVERHEAD)

_LINES_A_PAGE = 50
_MOST_MB = MAX_IFC_BYTES // MB


class PreviewQuery(Model):
    cursor: int = Field(default=0, ge=0)
    q: Label = ""


@router.get("/upload-order")
def upload_form(visit: MayOrder) -> Response:
    return visit.page("board/upload.html", most_mb=_MOST_MB, section="/orders")


@router.post("/upload-order")
def upload(visit: MayOrder) -> Response:
    with visit.form as form:
        options = form.parse(OrderOptions)
        if not form.files("file"):
            raise BadInput("choose a file", field="file")
        files = [(one.filename or "", one.file.read()) for one in form.files("file")]
        taken = take_upload(visit.plant, files, options)
        started = visit.write(lambda tx: start_import(tx, taken, preview=True))
        return visit.redirect(url("/imports", started.id))
    return upload_form(visit)


@router.get("/imports/{id}")
def preview(id: str, visit: MayOrder) -> Response:
    wanted = visit.query(PreviewQuery)
    with visit.plant.reading() as tx:
        view = import_view(tx, id)
        lines = imported_order(tx, id).lines if view.status == "preview" else ()
    found = [line for line in lines if wanted.q.casefold() in line.mark.casefold()]
    end = wanted.cursor + _LINES_A_PAGE
    page = Page[OrderLine](items=found[wanted.cursor : end], next=str(end) if end < len(found) else None)
    return visit.page("board/import.html", file=view, page=page, most_mb=_MOST_MB, section="/orders")


@router.post("/imports/{id}/confirm")
def confirm(id: str, visit: MayOrder) -> Response:
    with visit.form:
        order = visit.write(lambda tx: confirm_import(tx, id)).order
        return visit.redirect(url("/orders", order.id) if order else "/orders", "The order is stored.")
    return preview(id, visit)
