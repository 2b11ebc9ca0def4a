"""Filling in a pour's readings from a logger's file: first a plot and a choice of channels, then storing.

The browser keeps the file and sends it with each step, so nothing waits on the server.
"""

import hashlib

from fastapi import Response

from domain.errors import BadInput
from services.api.forms import FORM_OVERHEAD
from services.formats.json_file import validated
from services.formats.limits import MAX_TABLE_BYTES, MB
from services.formats.logs.options import LogOptions
from services.pages.board.log_plot import plot_of
from services.pages.shell.guard import MayCast, page_router
from services.pages.shell.rendering import url
from services.pages.shell.wording import count
from services.plant.curing.log_files import (
    BackFillOptions,
    FileBackFill,
    LogPreview,
    preview_pour_log,
    read_pour_log,
    sensors_of,
    store_pour_log,
)

router = page_router(max_body_size=MAX_TABLE_BYTES + FORM_OVERHEAD)


@router.get("/pours/{id}/log")
def log_form(id: str, visit: MayCast) -> Response:
    return _page(id, visit, {})


@router.post("/pours/{id}/log")
def upload_log(id: str, visit: MayCast) -> Response:
    shown: dict[str, object] = {}
    with visit.form as form:
        data, options = form.file("file"), form.parse(LogOptions)
        preview = preview_pour_log(visit.plant, id, data, options)
        seen = hashlib.sha256(data + options.model_dump_json().encode()).hexdigest()
        plot = plot_of([one.readings for one in preview.channels if one.readings], preview.cast_at)
        shown |= {"preview": preview, "plot": plot, "seen": seen}
        if form.text("seen") != seen:
            # What was chosen for another file, or another reading of it, says nothing of this one.
            for name in [name for name in form.typed if name.startswith(("sensor of ", "in_doubt"))]:
                del form.typed[name]
        elif form.text("store"):
            log = read_pour_log(visit.plant, id, data, _with_choice(visit, options, preview))
            shown["doubts"] = log.plan.doubts
            if not log.plan.doubts or form.text("in_doubt") == "true":
                done = store_pour_log(visit.plant, log, visit.actor.name)
                is_sound = done.stored and not log.plan.doubts
                return visit.redirect(url("/pours", id), _said(done), "good" if is_sound else "warn")
    return _page(id, visit, shown)


def _with_choice(visit: MayCast, options: LogOptions, preview: LogPreview) -> BackFillOptions:
    names = [channel.name for channel in preview.channels if channel.readings]
    pairs = {name: sensor for n, name in enumerate(names) if (sensor := visit.form.text(f"sensor of {n}"))}
    if not pairs:
        raise BadInput("choose a sensor for at least one channel")
    if len(set(pairs.values())) < len(pairs):
        raise BadInput("two channels go to one sensor; choose a different sensor for each")
    return validated(
        BackFillOptions, dict(options) | {"channel": list(pairs), "sensor": list(pairs.values())}
    )


def _said(done: FileBackFill) -> str:
    return (
        f"{count(done.stored, 'reading')} stored, {done.set_aside} set aside, {done.repeated} already "
        f"known and {done.outside_pour} outside the pour's time."
    )


def _page(id: str, visit: MayCast, shown: dict[str, object]) -> Response:
    sensors = visit.read(lambda tx: sensors_of(tx, id))
    return visit.page(
        "board/pour_log.html",
        pour_id=id,
        sensors=sensors,
        sensor_options=[(sensor, sensor) for sensor in sensors],
        most_mb=MAX_TABLE_BYTES // MB,
        **{"preview": None, "doubts": ()} | shown,
    )
