"""Filling in a pour's readings from a logger's file."""

from fastapi import Response

from services.api.forms import FORM_OVERHEAD
from services.formats.limits import MAX_TABLE_BYTES, MB
from services.pages.shell.guard import MayCast, page_router
from services.pages.shell.rendering import url
from services.pages.shell.wording import count
from services.plant.curing.log_files import BackFillOptions, back_fill_log, read_pour_log
from services.plant.curing.tallies import probes_of
from services.store.tables.curing import Pour

router = page_router(max_body_size=MAX_TABLE_BYTES + FORM_OVERHEAD)


@router.get("/pours/{id}/log")
def log_form(id: str, visit: MayCast) -> Response:
    with visit.plant.reading() as tx:
        tx.require(Pour, id, "pour")
        sensors = [probe.sensor_id for probe in probes_of(tx, id)]
    return visit.page("board/pour_log.html", pour_id=id, sensors=sensors, most_mb=MAX_TABLE_BYTES // MB)


@router.post("/pours/{id}/log")
def upload_log(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        columns = {name: form.text(f"column of {name}").strip() for name in form.texts("sensors")}
        paired = {name: column for name, column in columns.items() if column}
        options = form.parse(BackFillOptions, sensor=tuple(paired), channel=tuple(paired.values()))
        log = read_pour_log(visit.plant, id, form.file("file"), options)
        done = visit.write(lambda tx: back_fill_log(tx, log))
        said = [
            f"{count(done.stored, 'reading')} stored, {done.set_aside} set aside, {done.repeated} already "
            f"known and {done.outside_pour} outside the pour's time.",
            *done.notes,
            *(f"Left out: {column} ({why})." for column, why in done.left_out.items()),
        ]
        return visit.redirect(url("/pours", id), " ".join(said), "good" if done.stored else "warn")
    return log_form(id, visit)
