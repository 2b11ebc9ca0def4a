"""The register as a whole: its list, what is to be inspected, counts by size, and export."""

from fastapi import Response

from services.api.downloads import table_download
from services.api.routes.register import RegisterExport
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.core.settings import today
from services.plant.devices.counts import count_devices, count_matching
from services.plant.devices.due import TO_INSPECT, to_inspect
from services.plant.devices.exporting import register_table
from services.plant.devices.register import find_device
from services.plant.devices.views import DeviceQuery, list_devices
from services.plant.overview.shortages import recent_shortages

QUEUE_SHOWN = 100

router = page_router()


@router.get("/devices")
def devices_page(visit: MayRead) -> Response:
    wanted = visit.query(DeviceQuery)
    with visit.plant.reading() as tx:
        counts = count_devices(tx)
        context = {
            "counts": counts,
            "articles": list(dict.fromkeys((size.article, size.article) for size in counts.sizes)),
            "devices": list_devices(tx, wanted),
            "matching": count_matching(tx, wanted),
            "shortages": recent_shortages(tx),
            "today": today(tx),
        }
    filters = wanted.model_dump(exclude={"cursor", "limit"}, exclude_defaults=True)
    return visit.page("register/devices.html", filters=filters, **context)


@router.get("/devices/register/due")
def due_page(visit: MayRead, serial: str = "") -> Response:
    """A scanned serial leads straight to its inspection form."""
    with visit.plant.reading() as tx:
        if serial and (device := find_device(tx, serial)):
            return visit.redirect(url("/devices", device.serial, "inspect"))
        by_status, queue, day = count_devices(tx).by_status, to_inspect(tx, QUEUE_SHOWN), today(tx)
    waiting = {status: by_status[status] for status in TO_INSPECT}
    return visit.page("register/due.html", queue=queue, waiting=waiting, today=day, unknown=serial[:100])


@router.get("/devices/register/sizes")
def sizes_page(visit: MayRead) -> Response:
    return visit.page("register/sizes.html", counts=visit.read(count_devices))


@router.get("/devices/register/export")
def register_file(visit: MayRead) -> Response:
    wanted = visit.query(RegisterExport)
    return table_download(*visit.read(lambda tx: register_table(tx, wanted)), "devices", wanted.format)
