"""Correcting a device, and voiding a pass. Each first shows what it would change."""

from collections.abc import Callable

from fastapi import Response

from services.api.guard import RowNumber
from services.pages.shell.guard import MayMaintain, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.attention.corrections import Reasoned
from services.plant.core.events import digest
from services.plant.core.tx import Tx
from services.plant.devices.articles import list_articles
from services.plant.devices.correcting import CorrectedDevice, DeviceCorrection, correct_device, void_pass
from services.plant.devices.history import require_inspection
from services.plant.devices.views import EntryView, device_view
from services.plant.overview.previews import try_out

router = page_router()


@router.get("/devices/{serial}/correct")
def correction_page(serial: str, visit: MayMaintain) -> Response:
    return _page(visit, serial, None)


@router.post("/devices/{serial}/correct")
def correction_posted(serial: str, visit: MayMaintain) -> Response:
    with visit.form as form:
        # A field that was on the form and is now empty is taken out.
        emptied = {"pin_mm": None, "description": "", "maker": "", "made": ""}
        blank = {name: none for name, none in emptied.items() if name in form.typed and not form.texts(name)}
        correction = form.parse(DeviceCorrection, **blank)
        return _shown_then_saved(visit, serial, None, lambda tx: correct_device(tx, serial, correction))
    return _page(visit, serial, None)


@router.get("/devices/{serial}/inspections/{id}/void")
def void_page(serial: str, id: RowNumber, visit: MayMaintain) -> Response:
    return _page(visit, serial, id)


@router.post("/devices/{serial}/inspections/{id}/void")
def void_posted(serial: str, id: RowNumber, visit: MayMaintain) -> Response:
    with visit.form as form:
        why = form.parse(Reasoned)
        return _shown_then_saved(visit, serial, id, lambda tx: void_pass(tx, serial, id, why))
    return _page(visit, serial, id)


def _shown_then_saved(
    visit: Visit, serial: str, inspection_id: int | None, action: Callable[[Tx], CorrectedDevice]
) -> Response:
    """Saves only what the page has shown: a changed field, or a new wrong lift, is shown first."""
    would, effects = try_out(visit.plant, visit.actor.name, action)
    shown = digest([would.change, would.status, [one.lift for one in would.wrong_lifts]])
    if visit.form.text("shown") != shown:
        return _page(visit, serial, inspection_id, would=would, effects=effects, shown=shown)
    done = visit.write(action)
    held = len({one.element for one in done.wrong_lifts})
    message = done.change + (f" Pieces now held for an engineer: {held}." if held else "")
    return visit.redirect(url("/devices", done.serial), message, "warn" if held else "good")


def _page(visit: Visit, serial: str, inspection_id: int | None, **preview: object) -> Response:
    with visit.plant.reading() as tx:
        entry = None if inspection_id is None else require_inspection(tx, serial, inspection_id)
        context = {
            "device": device_view(tx, serial),
            "entry": entry and EntryView.model_validate(entry),
            "articles": [] if entry else list_articles(tx),
            "would": None,
        }
    return visit.page("register/correct.html", **context | preview)
