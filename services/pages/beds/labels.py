"""Labels for beds."""

from fastapi import Response

from domain.model import Label, Model
from services.documents.labels import Sticker
from services.pages.register.labels import Printing, label_sheets
from services.pages.shell.guard import MayRead, page_router
from services.plant.beds.register import all_beds, require_bed
from services.plant.devices.stickers import Run

router = page_router()


class _Beds(Model):
    bed: Label = ""


@router.get("/labels/beds")
def bed_labels(visit: MayRead) -> Response:
    one = visit.query(_Beds).bed
    beds = visit.read(
        lambda tx: [require_bed(tx, one)] if one else [bed for bed in all_beds(tx) if bed.in_use]
    )
    run = Run([Sticker(bed.id, ("Bed",)) for bed in beds], len(beds))
    return label_sheets(visit, "Bed labels", "/beds", run, visit.query(Printing))
