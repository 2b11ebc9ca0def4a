"""What was heard and not understood, and the form on which an engineer says what it is."""

from fastapi import Response

from domain.errors import BadInput, Fault
from services.api.guard import RowNumber
from services.pages.shell.forms import Form
from services.pages.shell.guard import MayEngineer, MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.curing.teaching import Teaching, dismiss, teach
from services.plant.sensors.lessons import MOST_FIELDS
from services.plant.sensors.unread_views import UnreadQuery, devices_alike, list_unread, unread_message

router = page_router()


@router.get("/unread-messages")
def unread(visit: MayRead) -> Response:
    wanted = visit.query(UnreadQuery, limit=25)
    page = visit.read(lambda tx: list_unread(tx, wanted))
    return visit.page("sensors/unread.html", page=page, taught=wanted.taught, section="/sensors")


@router.get("/unread-messages/{id}")
def device(id: RowNumber, visit: MayRead) -> Response:
    message, alike = visit.read(lambda tx: (unread_message(tx, id), devices_alike(tx, id)))
    return visit.page("sensors/device.html", message=message, alike=alike, section="/sensors")


@router.post("/unread-messages/{id}")
def teach_device(id: RowNumber, visit: MayEngineer) -> Response:
    with visit.form as form:
        try:
            teaching = form.parse(Teaching, fields=_chosen(form))
            message = visit.write(lambda tx: teach(tx, id, teaching))
        except BadInput as error:
            # The form's rows are not the list's, and each of these faults names its field.
            faults = [Fault("" if at.startswith("fields") else at, why) for at, why in error.faults]
            raise BadInput(faults=faults) from None
        sensors = ", ".join(field.sensor for field in message.fields if field.sensor)
        news = f" From the next message on, look for {sensors} under Sensors." if sensors else ""
        if message.reason:
            return visit.redirect(
                url("/unread-messages", id), f"Stored, but a question is still open.{news}", "warn"
            )
        return visit.redirect(url("/unread-messages", id), f"Stored.{news}")
    return device(id, visit)


@router.post("/unread-messages/{id}/dismiss")
def dismiss_device(id: RowNumber, visit: MayEngineer) -> Response:
    visit.write(lambda tx: dismiss(tx, id))
    return visit.redirect("/unread-messages", "It is off the list. It comes back if it sends the same again.")


def _chosen(form: Form) -> list[dict[str, str | None]]:
    """One choice, such as `probe celsius`, gives both a field's meaning and its unit."""
    chosen = []
    for row in range(MOST_FIELDS):
        meaning, _, unit = form.text(f"meaning-{row}").partition(" ")
        if meaning:
            good = form.text(f"good-{row}").strip() if meaning == "fault_flag" else ""
            path = form.text(f"path-{row}")
            chosen.append(
                {"path": path, "meaning": meaning, "unit": unit or None, "good_value": good or None}
            )
    return chosen
