"""What each row of an imported register would do. It only adds to histories, so it can undo nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time

from sqlmodel import select

from domain.devices.articles import DeviceArticle
from domain.devices.marking import capacity_doubt
from domain.devices.status import USABLE, Status
from domain.errors import Fault
from domain.names import article_key, serial_key
from services.formats.faults import quoted
from services.formats.register_file import PASSED, DeviceState, RegisterFile
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.labels import label_faults
from services.plant.core.settings import PLANT, today
from services.plant.core.tx import Tx
from services.plant.devices.articles import interval_of
from services.plant.devices.history import condition_from, happenings, histories_of, last_pass, newest_entry
from services.plant.devices.register import DESCRIBING, NewDevice, Particulars, new_device_row, rating_faults
from services.plant.devices.staging import Change, Line, happenings_of
from services.plant.devices.views import status_today
from services.precedence import giving_way
from services.store.tables.devices import Device, DeviceEntry


@dataclass
class RowPlan:
    """What one row does."""

    row: int
    device: Device
    is_new: bool
    state: DeviceState
    history: Sequence[DeviceEntry]
    newest_entry: int
    lines: list[Line] = field(default_factory=list)
    described: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def change(self) -> Change:
        device = self.device
        return Change(
            serial=device.serial,
            key=device.key,
            is_new=self.is_new,
            values=device.model_dump(include=set(Particulars.model_fields))
            if self.is_new
            else self.described,
            note=self.state.note,
            lines=self.lines,
        )


def plan_import(tx: Tx, file: RegisterFile) -> Iterator[RowPlan]:
    """Stores nothing. Faults go to the file's table."""
    table, catalogue = file.table, current_catalogue(tx).devices
    spellings = {article_key(name): name for name in catalogue}
    registered = {device.key: device for device in tx.db.exec(select(Device))}
    keys = [serial_key(row.device.get("serial", "")) for row in file.rows]
    histories = histories_of(tx, {registered[key].serial for key in keys if key in registered})
    serials = {str(row.number): row.device.get("serial", "") for row in file.rows}
    taken, newest = dict(label_faults(tx, serials, "device")), newest_entry(tx)
    first_rows: dict[str, int] = {}
    for key, row in giving_way(zip(keys, file.rows, strict=True)):
        if key and first_rows.setdefault(key, row.number) != row.number:
            table.fault(row.number, "serial", f"is the same serial as in row {first_rows[key]}")
        written = row.device.get("article", "")
        name = written if written in catalogue else spellings.get(article_key(written), written)
        known = registered.get(key)
        if known is None and str(row.number) in taken:
            table.fault(row.number, "serial", taken[str(row.number)])
        if name not in catalogue and known is None:
            table.fault(row.number, "article", f"{quoted(written)} is not a device article of the catalogue")
        new = table.build(NewDevice, row.number, row.device | {"article": name})
        if new is None or row.state is None:
            continue
        device = known or new_device_row(tx, new.serial, new, catalogue[name])
        step = RowPlan(row.number, device, known is None, row.state, histories[device.serial], newest)
        faults = list(
            _differences(new, known, catalogue.get(name)) if known else rating_faults(new, catalogue[name])
        )
        if step.is_new and device.thread and "thread" not in row.device:
            step.warnings.append("No thread is given, so it is taken as Rd")
        if step.is_new and (doubt := capacity_doubt(device.capacity_kn, confirmed=False)):
            step.warnings.append(f"{doubt} The lower figure counts until you confirm it on the device's page")
        if new.place and new.place != device.place:
            step.lines.append(Line(kind="moved", note=new.place))
        _describe(step, new)
        for fault in (*faults, *_add_pass(tx, step), *_add_status(tx, step)):
            table.fault(row.number, *fault)
        yield step


def _differences(new: NewDevice, known: Device, article: DeviceArticle | None) -> Iterator[Fault]:
    """An empty cell claims nothing."""
    has = {
        "article": known.article,
        "thread": known.thread or new.thread,
        "capacity_kn": known.capacity_kn or (article.axial_kn if article else None),
        "pin_mm": known.pin_mm,
    }
    for name, value in has.items():
        if name in new.model_fields_set and getattr(new, name) != value:
            cause = f"is registered with {value or 'none'}, which an import cannot change"
            yield Fault(name, f"{quoted(known.serial)} {cause}")


def _describe(step: RowPlan, new: NewDevice) -> None:
    was = step.device.model_dump(include=set(DESCRIBING))
    step.described = {name: text for name in DESCRIBING if (text := getattr(new, name)) and text != was[name]}
    if step.described:
        details = {"was": {name: was[name] for name in step.described}, "now": step.described}
        step.lines.append(Line(kind="described", details=details))


def _add_pass(tx: Tx, step: RowPlan) -> Iterator[Fault]:
    day, zone, latest = step.state.last_passed, PLANT.read(tx).zone, last_pass(step.history)
    if day is None or (latest is not None and day <= latest.at.astimezone(zone).date()):
        return
    if day > today(tx):
        yield Fault("", f"the passed inspection of {day} is in the future")
    elif step.device.standing not in ("uninspected", "passed"):
        yield _cannot_return(step.device)
    elif any(entry.kind in ("inspection", "corrected") and not entry.imported for entry in step.history):
        cause = f"is inspected or corrected in Liftgate: enter the pass of {day} on its form"
        yield Fault("", f"{quoted(step.device.serial)} {cause}")
    else:
        # The day's first instant: a recall then reaches over the whole of that day.
        at, by = datetime.combine(day, time(), zone).astimezone(UTC), step.state.inspected_by
        step.lines.append(
            Line(kind="inspection", at=at, verdict="pass", inspector=by, saw_up_to=step.newest_entry)
        )


def _add_status(tx: Tx, step: RowPlan) -> Iterator[Fault]:
    stated, device, due = step.state.status, step.device, step.state.next_inspection
    if stated in ("quarantined", "missing", "discarded"):
        if stated != device.standing and device.standing == "discarded":
            yield _cannot_return(device)
        elif stated != device.standing:
            step.lines.append(Line(kind=stated, note=step.state.note))
    elif stated in PASSED and device.standing not in ("uninspected", "passed"):
        yield _cannot_return(device)
    elif any(line.verdict == "pass" for line in step.lines):
        status, derived = outcome(tx, step)
        months = interval_of(tx, device.article)
        if status in USABLE and (stated == "overdue" or (due is not None and due < today(tx))):
            cause = (
                f"is overdue in the file, but the plant's interval of {months} months would put it in service"
            )
            yield Fault(
                "",
                f"{quoted(device.serial)} {cause}: shorten the interval, or give its status as quarantined",
            )
        elif due is not None and due != derived:
            step.warnings.append(
                f"The file has it due on {due}; the plant's interval of {months} months counts"
            )


def _cannot_return(device: Device) -> Fault:
    if device.standing == "discarded":
        why = "and that is for ever"
    else:
        why = "and only an inspection on its form ends that"
    return Fault("", f"{quoted(device.serial)} is {device.standing}, {why}: take the row out")


def outcome(tx: Tx, step: RowPlan) -> tuple[Status, date | None]:
    """The device's status and next inspection after the step."""
    history = [*happenings(step.history), *happenings_of(tx, step.lines)]
    standing, due = condition_from(tx, step.device.article, history)
    return status_today(tx, standing, due), due
