"""Recording an inspection. The inspector enters findings, and the criteria give the verdict."""

from datetime import date
from typing import Annotated, Literal, NamedTuple

from pydantic import Field
from sqlmodel import select

from domain.devices.criteria import Form, Verdict, discard_grounds, judge, repair_grounds
from domain.errors import BadInput, Conflict
from domain.model import Id, Instant, Model, Number, Text, Whole
from services.plant.core.settings import PLANT
from services.plant.core.times import refuse_future
from services.plant.core.tx import Tx
from services.plant.devices.articles import adopted_set, form_of, interval_of
from services.plant.devices.examiners import ReportDetails, details_for
from services.plant.devices.history import add_entry, new_entry
from services.plant.devices.register import particulars, require_device
from services.store.tables.devices import Device, DeviceEntry

Occasion = Literal["periodic", "first", "scheme", "exceptional"]

_EXAMPLE = {
    "broken_wires": 0,
    "core_wear_pct": 1,
    "outer_wear_pct": 2,
    "diameter_increase_pct": 0,
    "thread_height_loss_pct": 3,
    "thread_thickness_loss_pct": 2,
    "defects": [],
}


class Examination(Model):
    """What a report holds beside the findings."""

    occasion: Occasion | None = Field(
        default=None, description="If left out: first for a device never inspected, and else periodic."
    )
    tests: Text = Field(default="", description="Any test that was made, such as a proof load.")
    remedy: Text = Field(default="", description="A defect that was seen, and the repair that it needs.")
    dangerous_by: date | None = Field(default=None, description="When that defect could become a danger.")


class NewInspection(Examination):
    findings: dict[Id, Number | Annotated[list[Id], Field(max_length=50)]] = Field(
        max_length=50, examples=[_EXAMPLE]
    )
    inspected_at: Instant | None = None
    verdict: Verdict | None = Field(
        default=None, description="The inspector may discard what the criteria pass, never the reverse."
    )
    note: Text = ""
    round: Id | None = Field(default=None, description="Inspections of one round share a report.")
    reference: Id | None = Field(
        default=None, description="Your own name for it. Sent again for this device, it is not stored twice."
    )
    saw_up_to: Whole | None = Field(
        default=None,
        ge=0,
        lt=2**31,
        description="The id of the newest history entry that the inspector knew. A pass ends no later one.",
    )


class Recorded(Examination):
    """Kept with an inspection, so that no later change of a device or a setting alters its report."""

    particulars: list[tuple[str, str]] = []
    interval_months: int | None = None
    limits_from: str = ""
    parties: ReportDetails = ReportDetails()


class Judgement(NamedTuple):
    verdict: Literal["pass", "repair", "discard"]
    grounds: list[str]


def inspect_device(tx: Tx, serial: str, inspection: NewInspection) -> DeviceEntry:
    device = require_device(tx, serial)
    if earlier := sent_before(tx, device, inspection.reference):
        if earlier.findings != inspection.findings:
            raise Conflict("was already used for other findings on this device", field="reference")
        return earlier
    form = form_of(tx, device.article)
    verdict, grounds = judgement_of(tx, device, form, inspection)
    entry = new_entry(
        tx,
        device,
        "inspection",
        at=min(inspection.inspected_at or tx.now, tx.now),
        verdict=verdict,
        grounds=grounds,
        form=form.model_dump(mode="json"),
        details=_recorded(tx, device, inspection).model_dump(mode="json"),
        **inspection.model_dump(include={"findings", "note", "round", "reference", "saw_up_to"}),
    )
    return add_entry(tx, device, entry)


def sent_before(tx: Tx, device: Device, reference: str | None) -> DeviceEntry | None:
    same = select(DeviceEntry).where(DeviceEntry.reference == reference, DeviceEntry.serial == device.serial)
    return tx.db.exec(same).first() if reference else None


def judgement_of(tx: Tx, device: Device, form: Form, inspection: NewInspection) -> Judgement:
    if inspection.inspected_at is not None:
        refuse_future(tx, inspection.inspected_at, "inspected_at")
    if inspection.dangerous_by and not inspection.remedy:
        raise BadInput("is required with a date: say what the defect is, and its repair", field="remedy")
    if inspection.verdict == "discard":
        # The inspector's own word is ground enough, so the form need not be complete.
        grounds = discard_grounds(form, inspection.findings) or ["Discarded by the inspector"]
    else:
        grounds = judge(form, inspection.findings)
    if device.standing == "discarded":
        grounds.append("It was discarded earlier, and that is for ever")
    if grounds:
        return Judgement("discard", grounds)
    repairs = repair_grounds(form, inspection.findings)
    day = (inspection.inspected_at or tx.now).astimezone(PLANT.read(tx).zone).date()
    if inspection.dangerous_by and inspection.dangerous_by <= day:
        repairs.append(f"A defect is a danger since {inspection.dangerous_by}: {inspection.remedy}")
    return Judgement("repair" if repairs else "pass", repairs)


def _recorded(tx: Tx, device: Device, inspection: NewInspection) -> Recorded:
    earlier = select(DeviceEntry.id).where(
        DeviceEntry.serial == device.serial, DeviceEntry.kind == "inspection"
    )
    adopted = adopted_set(tx, device.article)
    return Recorded(
        **inspection.model_dump(include=Examination.model_fields.keys() - {"occasion"}),
        occasion=inspection.occasion or ("periodic" if tx.db.exec(earlier).first() else "first"),
        particulars=particulars(tx, device),
        interval_months=interval_of(tx, device.article),
        limits_from=f"{adopted.title} ({adopted.source})" if adopted else "",
        parties=details_for(tx, tx.by),
    )
