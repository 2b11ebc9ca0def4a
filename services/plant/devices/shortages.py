"""Shortage warning: lifts of open orders that the devices in service cannot make, now or soon.

Devices are used again from lift to lift, so the need is the most that one lift takes, never a sum.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy import case, func
from sqlalchemy import select as select_columns
from sqlmodel import col

from domain.devices.articles import DeviceArticle
from domain.devices.matching import DeviceNeed, mismatches, suitable_articles
from domain.devices.status import USABLE, status_on
from domain.handling import Thread
from services.plant.catalogue import current_catalogue
from services.plant.devices.demand import Demand, Waiting, open_demands
from services.plant.devices.register import as_marked
from services.plant.settings import PLANT, today
from services.plant.tx import Tx
from services.store.tables.devices import Device

MOST_ORDERS_NAMED = 20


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

    article: DeviceArticle
    thread: Thread | None
    usable_until: list[date] = field(default_factory=list)
    awaiting_inspection: int = 0


def list_shortages(tx: Tx) -> list[Shortage]:
    """Soonest first. Lifts that the same devices would serve make one warning."""
    horizon = today(tx) + timedelta(days=PLANT.read(tx).due_soon_days)
    kinds, catalogue = _kinds(tx, horizon), current_catalogue(tx).devices.values()
    staying = [sum(day > horizon for day in kind.usable_until) for kind in kinds]
    by_coupling = defaultdict(list)
    for index, kind in enumerate(kinds):
        for coupling in kind.article.fits:
            by_coupling[coupling].append(index)

    unmet: dict[tuple[tuple[int, ...], tuple[str, ...], str, str | None], dict[Demand, list[Waiting]]] = {}
    for demand, waiting in open_demands(tx).items():
        need = demand.need
        suited = tuple(
            index
            for index in by_coupling[need.coupling]
            if not mismatches(kinds[index].article, kinds[index].thread, need)
        )
        if sum(staying[index] for index in suited) < demand.devices:
            key = suited, suitable_articles(catalogue, need), need.coupling, need.thread
            unmet.setdefault(key, {})[demand] = waiting

    found = [
        _shortage(tx, demands, articles, [kinds[index] for index in suited], horizon)
        for (suited, articles, _, _), demands in unmet.items()
    ]
    return sorted(found, key=lambda shortage: (shortage.short_from, shortage.articles, shortage.message))


def _kinds(tx: Tx, horizon: date) -> list[_Kind]:
    """No day past the horizon is ever named, so all of them count as the first."""
    marks = Device.article, Device.thread, Device.capacity_kn, Device.pin_mm
    inspection = col(Device.next_inspection)
    until = case((inspection > horizon, horizon + timedelta(days=1)), else_=inspection).label("until")
    keys: list[Any] = [*marks, Device.standing, until]
    query = select_columns(*keys, func.count()).where(col(Device.standing).not_in(("discarded", "missing")))
    rows: Iterable[Any] = tx.db.connection().execute(query.group_by(*keys))
    kinds: dict[tuple[object, ...], _Kind] = {}
    catalogue, day = current_catalogue(tx).devices, today(tx)
    for name, thread, capacity_kn, pin_mm, standing, due, count in rows:
        if name not in catalogue:
            continue
        if (key := (name, thread, capacity_kn, pin_mm)) not in kinds:
            kinds[key] = _Kind(as_marked(catalogue[name], capacity_kn, pin_mm), thread)
        if status_on(day, standing, due, due_soon_days=0) in USABLE:
            kinds[key].usable_until += [due] * count
        else:
            kinds[key].awaiting_inspection += count
    return list(kinds.values())


def _shortage(
    tx: Tx, demands: dict[Demand, list[Waiting]], articles: tuple[str, ...], kinds: list[_Kind], horizon: date
) -> Shortage:
    needed = max(demand.devices for demand in demands)
    last_days = sorted((day for kind in kinds for day in kind.usable_until), reverse=True)
    waiting = {group for groups in demands.values() for group in groups}
    shortage = Shortage(
        message="",
        articles=articles,
        need=_hardest([demand.need for demand in demands]),
        needed=needed,
        in_service=len(last_days),
        staying=sum(day > horizon for day in last_days),
        awaiting_inspection=sum(kind.awaiting_inspection for kind in kinds),
        short_from=last_days[needed - 1] + timedelta(days=1) if len(last_days) >= needed else today(tx),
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
