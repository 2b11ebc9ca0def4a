"""Importing a register: first a preview, then the same file for good."""

import hashlib

from fastapi import Response

from services.formats.limits import MB
from services.formats.options import FileOptions
from services.formats.register_file import MAX_DEVICES, MAX_REGISTER_BYTES, read_register
from services.pages.shell.guard import MayMaintain, page_router
from services.pages.shell.visit import Visit
from services.plant.devices.importing import ImportResult, import_register, preview_import

router = page_router()


@router.get("/devices/register/import")
def import_page(visit: MayMaintain) -> Response:
    return _page(visit)


@router.post("/devices/register/import", max_body_size=MAX_REGISTER_BYTES + MB)
def import_posted(visit: MayMaintain) -> Response:
    """Stores only the file, with the options, that the preview on the screen was made from."""
    with visit.form as form:
        data, options = form.file("file"), form.parse(FileOptions)
        digest = hashlib.sha256(data + options.model_dump_json().encode()).hexdigest()
        file = read_register(data, options, visit.settings.zone)
        if form.text("previewed") != digest:
            return _page(visit, visit.read(lambda tx: preview_import(tx, file)), digest)
        done = import_register(visit.plant, visit.actor.name, file, visit.write)
        return visit.redirect(
            "/devices", f"Imported: {done.added} added, {done.changed} changed, {done.unchanged} unchanged."
        )
    return _page(visit)


def _page(visit: Visit, preview: ImportResult | None = None, digest: str = "") -> Response:
    return visit.page(
        "register/preview.html" if visit.is_partial else "register/import.html",
        preview=preview,
        digest=digest,
        most_mb=MAX_REGISTER_BYTES // MB,
        most_devices=MAX_DEVICES,
    )
