"""The catalogue's figures, and loading the plant's own."""

from typing import Annotated

from fastapi import Response
from pydantic import Field

from domain.model import Label, Model
from domain.names import article_key
from domain.system_ids import SystemId
from services.api.downloads import TableFormat, table_download
from services.api.forms import FORM_OVERHEAD
from services.formats.catalogue_file import MAX_CATALOGUE_BYTES, catalogue_table, read_catalogue
from services.formats.options import FileOptions
from services.pages.shell.guard import MayEngineer, MayRead, page_router
from services.plant.catalogue.versions import catalogue_view, current_catalogue, list_versions
from services.plant.core.paging import Paging
from services.plant.orders.designs import DESIGN_POLICY
from services.plant.orders.new_catalogue import load_catalogue

MOST_SHOWN = 300

router = page_router(max_body_size=MAX_CATALOGUE_BYTES + FORM_OVERHEAD)


class _CatalogueQuery(Model):
    system: SystemId | None = None
    q: Label = ""
    cursor: Label = ""
    format: TableFormat | None = None
    version: Annotated[int, Field(ge=0, lt=2**31)] | None = None


@router.get("/catalogue")
def catalogue_page(visit: MayRead) -> Response:
    wanted = visit.query(_CatalogueQuery)
    if wanted.format:
        view = visit.read(lambda tx: catalogue_view(tx, wanted.version))
        return table_download(*catalogue_table(view.rows), f"Catalogue {view.version}", wanted.format)
    with visit.plant.reading() as tx:
        catalogue, usual = current_catalogue(tx), DESIGN_POLICY.read(tx).systems
        versions = list_versions(tx, Paging(cursor=wanted.cursor, limit=5))
    systems = [wanted.system] if wanted.system else list(catalogue.by_system) if wanted.q else usual
    found = [
        anchor
        for anchor in catalogue.anchors
        if anchor.system in systems and article_key(wanted.q) in article_key(anchor.article)
    ]
    return visit.page(
        "sheets/catalogue.html",
        catalogue=catalogue,
        versions=versions,
        anchors=found[:MOST_SHOWN],
        more=max(len(found) - MOST_SHOWN, 0),
    )


@router.post("/catalogue")
def upload_catalogue(visit: MayEngineer) -> Response:
    with visit.form as form:
        rows = read_catalogue(form.file("file"), form.parse(FileOptions))
        before, loaded = visit.write(lambda tx: (current_catalogue(tx).version, load_catalogue(tx, rows)))
        if loaded.version == before:
            return visit.redirect(
                "/catalogue", "The file changes nothing, so there is no new version.", "info"
            )
        return visit.redirect("/catalogue", f"Version {loaded.version} is in use for new designs.")
    return catalogue_page(visit)
