"""Shortage warning: lifts of open orders that the devices in service cannot make, now or soon.

Devices are used again from lift to lift, so the need is the most that one lift takes, never a sum.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta

from pydantic import BaseModel, Field
from sqlalchemy import bindparam, func, or_, select
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.devices.articles import DeviceArticle
from domain.devices.matching import DeviceNeed, mismatches, suitable_articles
from domain.devices.status import USABLE, Status
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.events import newest_sequence
from services.plant.core.recent import recent
from services.plant.core.settings import PLANT, today
from services.plant.core.tx import Tx
from services.plant.devices.register import as_marked
from services.plant.devices.stock import MARKS, Marks, device_stock
from services.plant.overview.demand import Demand, Waiting, open_demands
from services.store.tables.devices import Device
from services.store.tables.record import Event

MOST_ORDERS_NAMED = 20

_CAUSES = ("order", "device", "catalogue", "settings")
_LATEST_CAUSE = select_rows(func.max(Event.sequence)).where(
    Event.sequence > bindparam("after"),
    or_(*(col(Event.type).startswith(f"liftgate.{topic}.") for topic in _CAUSES)),
)


class Shortage(BaseModel):
    message: str
    articles: tuple[str, ...] = Field(description="Any of these will do.")
    need: DeviceNeed = Field(description="What a device must offer to serve every one of these lifts.")
    needed: int = Field(description="The most devices that one lift takes.")
    in_service: int = Field(description="Suitable devices that may be used today.")
    staying: int = Field(description="Those of them whose inspection is not due soon.")
    awaiting_inspection: int = Field(description="Suitable devices that a pass would put in service.")
    short_from: date = Field(description="The first day with too few, unless some are inspected.")
    pieces: int
    orders: list[str] = Field(description=f"The first {MOST_ORDERS_NAMED}.")


@dataclass
class _Kind:
    """Devices that are alike in all that matching looks at."""

    marks: Marks
    article: DeviceArticle
    by_status: Counter[Status] = field(default_factory=Counter)


def recent_shortages(tx: Tx) -> list[Shortage]:
    """For pages. They take a pass over every open piece, and lifts and readings hardly change them."""
    basis = tx.db.exec(_LATEST_CAUSE, params={"after": newest_sequence(tx) - 1000}).one()
    return recent(tx, "shortages", basis, lambda: list_shortages(tx))


def list_shortages(tx: Tx) -> list[Shortage]:
    """Soonest first. Lifts that the same devices would serve make one warning."""
    kinds, catalogue = _kinds(tx), current_catalogue(tx).devices.values()
    unmet: dict[tuple[tuple[int, ...], tuple[str, ...], str, str | None], dict[Demand, list[Waiting]]] = {}
    for demand, waiting in open_demands(tx).items():
        need = demand.need
        suited = tuple(
            index
            for index, kind in enumerate(kinds)
            if need.is_met_by_kind(kind.article) and not mismatches(kind.article, kind.marks.thread, need)
        )
        if sum(kinds[index].by_status["in_service"] for index in suited) < demand.devices:
            key = suited, suitable_articles(catalogue, need), need.coupling, need.thread
            unmet.setdefault(key, {})[demand] = waiting

    last_days = _last_days(tx) if unmet else {}
    found = [
        _shortage(tx, demands, articles, [kinds[index] for index in suited], last_days)
        for (suited, articles, _, _), demands in unmet.items()
    ]
    return sorted(found, key=lambda shortage: (shortage.short_from, shortage.articles, shortage.message))


def _kinds(tx: Tx) -> list[_Kind]:
    kinds: dict[Marks, _Kind] = {}
    catalogue = current_catalogue(tx).devices
    for marks, status, count in device_stock(tx):
        if marks.article not in catalogue or status in ("discarded", "missing"):
            continue
        if marks not in kinds:
            kinds[marks] = _Kind(marks, as_marked(catalogue[marks.article], marks.capacity_kn, marks.pin_mm))
        kinds[marks].by_status[status] = count
    return list(kinds.values())


def _last_days(tx: Tx) -> dict[Marks, list[date]]:
    """The last day of use of each device that is due soon."""
    due = col(Device.next_inspection)
    horizon = today(tx) + timedelta(days=PLANT.read(tx).due_soon_days)
    query = select(*MARKS, due).where(col(Device.standing) == "passed", due.between(today(tx), horizon))
    days = defaultdict(list)
    for *marks, day in tx.db.connection().execute(query):
        days[Marks(*marks)].append(day)
    return days


def _shortage(
    tx: Tx,
    demands: dict[Demand, list[Waiting]],
    articles: tuple[str, ...],
    kinds: list[_Kind],
    last_days: dict[Marks, list[date]],
) -> Shortage:
    needed = max(demand.devices for demand in demands)
    by_status = sum((kind.by_status for kind in kinds), Counter[Status]())
    usable, staying = sum(by_status[status] for status in USABLE), by_status["in_service"]
    leaving = sorted((day for kind in kinds for day in last_days.get(kind.marks, ())), reverse=True)
    waiting = {group for groups in demands.values() for group in groups}
    shortage = Shortage(
        message="",
        articles=articles,
        need=_hardest([demand.need for demand in demands]),
        needed=needed,
        in_service=usable,
        staying=staying,
        awaiting_inspection=by_status.total() - usable,
        short_from=leaving[needed - staying - 1] + timedelta(days=1) if usable >= needed else today(tx),
        pieces=sum(group.pieces for group in waiting),
        orders=sorted({group.order_id for group in waiting})[:MOST_ORDERS_NAMED],
    )
    shortage.message = f"Open orders need {_wanted(tx, shortage)} for one lift, and {_offered(shortage)}."
    return shortage


def _hardest(needs: list[DeviceNeed]) -> DeviceNeed:
    figures = {
        name: max((value for need in needs if (value := getattr(need, name)) is not None), default=None)
        for name in ("axial_kn", "lateral_kn", "min_pin_mm")
    }
    return needs[0].model_copy(update=figures)


def _wanted(tx: Tx, shortage: Shortage) -> str:
    need, catalogue = shortage.need, current_catalogue(tx).devices
    marks = [f"{need.thread} thread"] if need.thread else []
    if not shortage.articles or any(catalogue[name].axial_kn is None for name in shortage.articles):
        marks.append(f"rated {math.ceil(need.axial_kn)} kN or more")
    if need.lateral_kn is not None:
        marks.append("pulled sideways")
    if need.min_pin_mm is not None:
        marks.append(f"pin {need.min_pin_mm:g} mm or more")
    names = " or ".join(shortage.articles) or f"a device that fits {need.coupling}"
    return f"{shortage.needed} × {names}" + (f" ({', '.join(marks)})" if marks else "")


def _offered(shortage: Shortage) -> str:
    if shortage.in_service >= shortage.needed:
        left = f"only {shortage.staying}" if shortage.staying else "none"
        return f"{left} of the {shortage.in_service} will stay in service unless inspected"
    now = {0: "none is", 1: "only 1 is"}.get(shortage.in_service, f"only {shortage.in_service} are")
    return f"{now} in service"
