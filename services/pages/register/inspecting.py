"""The inspection form. The verdict beside it comes from the server's criteria as values are typed."""

from fastapi import Response

from domain.devices.criteria import Form as Criteria
from domain.devices.status import USABLE
from domain.errors import BadInput, Fault
from services.documents.inspection import limit_in_words
from services.formats.faults import quoted, refuse
from services.formats.limits import MB
from services.formats.photo import MAX_PHOTO_BYTES, Photo, read_photo
from services.pages.register.device import require_confirmed_discard
from services.pages.shell.form_values import typed_number
from services.pages.shell.forms import Form
from services.pages.shell.guard import MayMaintain, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.core.tx import Tx
from services.plant.devices.articles import form_of
from services.plant.devices.draft_verdict import Outlook, try_inspection
from services.plant.devices.inspections import Examination, NewInspection, inspect_device
from services.plant.devices.photos import MOST_PHOTOS, add_photos, check_photo_count
from services.plant.devices.views import DeviceView, device_view
from services.plant.devices.wear import wear_trends

_PLAIN_FIELDS = ("inspected_at", "note", "saw_up_to", *Examination.model_fields)

router = page_router()


@router.get("/devices/{serial}/inspect")
def inspection_page(serial: str, visit: MayMaintain) -> Response:
    device, criteria = visit.read(lambda tx: _device_and_criteria(tx, serial))
    if device.status == "discarded":
        return visit.redirect(url("/devices", serial), f"{device.serial} is discarded: do not use it.", "bad")
    trends = visit.read(lambda tx: wear_trends(tx, serial))
    return visit.page(
        "register/inspect.html",
        device=device,
        criteria=criteria,
        outlook=_outlook(visit, serial, criteria),
        last={trend.measure.name: trend.points[-1].value for trend in trends},
        limit_in_words=limit_in_words,
        most_photos=MOST_PHOTOS,
        photo_mb=MAX_PHOTO_BYTES // MB,
    )


@router.post("/devices/{serial}/verdict")
def verdict_part(serial: str, visit: MayMaintain) -> Response:
    device, criteria = visit.read(lambda tx: _device_and_criteria(tx, serial))
    outlook = _outlook(visit, serial, criteria)
    return visit.page("register/verdict_part.html", device=device, criteria=criteria, outlook=outlook)


@router.post("/devices/{serial}/inspect", max_body_size=MOST_PHOTOS * MAX_PHOTO_BYTES + MB)
def inspection_posted(serial: str, visit: MayMaintain) -> Response:
    _, criteria = visit.read(lambda tx: _device_and_criteria(tx, serial))
    with visit.form as form:
        inspection, photos = _typed_inspection(visit, criteria), _photos(form)

        def record(tx: Tx) -> DeviceView:
            entry = inspect_device(tx, serial, inspection)
            if entry.verdict == "discard":
                require_confirmed_discard(visit)
            add_photos(tx, serial, entry.id or 0, photos)
            return device_view(tx, serial)

        return _recorded(visit, visit.write(record))
    return inspection_page(serial, visit)


def _recorded(visit: Visit, device: DeviceView) -> Response:
    address = url("/devices", device.serial)
    if device.status == "discarded":
        return visit.redirect(address, "Discarded for ever. Make it unusable before it is scrapped.", "warn")
    if device.history[-1].verdict == "repair":
        return visit.redirect(address, "Quarantined for repair. Take it away until it has passed.", "warn")
    if device.status in USABLE:
        return visit.redirect(address, f"{device.serial} passed, and is in service.")
    message = (
        f"The pass is recorded, but {device.serial} is still {device.status}: the pass is dated too early, "
        "or the form was opened before the last change. Read its history, and inspect it again."
    )
    return visit.redirect(address, message, "warn")


def _device_and_criteria(tx: Tx, serial: str) -> tuple[DeviceView, Criteria]:
    device = device_view(tx, serial)
    return device, form_of(tx, device.article)


def _outlook(visit: Visit, serial: str, criteria: Criteria) -> Outlook:
    try:
        inspection = _typed_inspection(visit, criteria)
    except BadInput as error:
        return Outlook("incomplete", faults=error.faults)
    return visit.read(lambda tx: try_inspection(tx, serial, inspection))


def _typed_inspection(visit: Visit, criteria: Criteria) -> NewInspection:
    """A field left empty is left out, and so are the defects until some, or "none", are ticked."""
    findings: dict[str, float | list[str]] = {}
    form, faults = visit.form, []
    for measure in criteria.measures:
        if text := form.text(field := f"findings.{measure.name}").strip():
            try:
                findings[measure.name] = typed_number(text)
            except ValueError as error:
                faults.append(Fault(field, str(error)))
    refuse(faults)
    if (defects := form.texts("findings.defects")) or form.text("no_defects") == "true":
        findings["defects"] = defects
    verdict = "discard" if form.text("stricter") == "true" else None
    rest = Form([(name, form.text(name)) for name in _PLAIN_FIELDS], visit.settings.zone)
    return rest.parse(NewInspection, findings=findings, verdict=verdict)


def _photos(form: Form) -> list[Photo]:
    check_photo_count(len(uploads := form.files("photos")))
    photos, faults = [], []
    for upload in uploads:
        try:
            photos.append(read_photo(upload.file.read(MAX_PHOTO_BYTES + 1)))
        except BadInput as error:
            faults.append(Fault("photos", f"{quoted(upload.filename)} {error}"))
    refuse(faults)
    return photos
