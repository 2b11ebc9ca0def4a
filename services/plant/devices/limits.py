"""Changing what an article is inspected against. Its devices then stand as the new limits have them."""

from collections.abc import Sequence
from functools import partial

from pydantic import BaseModel
from sqlmodel import col, select

from domain.devices.criteria import Form, discard_grounds
from services.plant.core.batches import batches
from services.plant.core.plant import Plant
from services.plant.core.steps import in_steps
from services.plant.core.tx import Tx
from services.plant.devices.articles import (
    ArticleLimits,
    ArticleView,
    InspectionPlan,
    article_view,
    form_of,
    interval_of,
    store_limits,
    store_plan,
)
from services.plant.devices.history import (
    MOST_IN_A_COMMIT,
    add_entries,
    follow_interval,
    histories_of,
    last_pass,
    new_entry,
    newest_entry,
)
from services.store.tables.devices import Device, DeviceEntry

APPLY_LIMITS = "apply_limits"


class ChangedArticle(ArticleView):
    quarantined: list[str]
    """The devices whose last pass has a measure that is past its new limit."""


class _Rest(BaseModel):
    """The subject of the job, for the devices that one commit is too short for."""

    article: str
    new: Form
    serials: list[str]
    by: str


def set_limits(tx: Tx, name: str, entered: ArticleLimits) -> ChangedArticle:
    was = form_of(tx, name)
    store_limits(tx, name, entered)
    return _changed(tx, name, was)


def set_plan(tx: Tx, name: str, plan: InspectionPlan) -> ChangedArticle:
    was, months = form_of(tx, name), interval_of(tx, name)
    store_plan(tx, name, plan)
    if interval_of(tx, name) != months:
        follow_interval(tx, col(Device.article) == name)
    return _changed(tx, name, was)


def apply_limits(plant: Plant, subject: str) -> None:
    rest = _Rest.model_validate_json(subject)

    def by_what_stands(tx: Tx, serials: list[str]) -> None:
        standing = form_of(tx, rest.article).measures
        measures = tuple(one for one in rest.new.measures if one in standing)
        _quarantine(tx, rest.article, Form(measures=measures, defects={}), serials)

    in_steps(plant, rest.serials, by_what_stands, rest.by)


def _changed(tx: Tx, name: str, was: Form) -> ChangedArticle:
    new = Form(
        measures=tuple(one for one in form_of(tx, name).measures if one not in was.measures), defects={}
    )
    serials = _past_the_limits(tx, name, new) if new.measures else []
    _quarantine(tx, name, new, serials[:MOST_IN_A_COMMIT])
    if later := serials[MOST_IN_A_COMMIT:]:
        subject = _Rest(article=name, new=new, serials=later, by=tx.by).model_dump_json()
        tx.enqueue(APPLY_LIMITS, subject)
        tx.afterwards.append(partial(apply_limits, subject=subject))
    return ChangedArticle(**dict(article_view(tx, name)), quarantined=serials)


def _past_the_limits(tx: Tx, name: str, new: Form) -> list[str]:
    """The register is searched without the lock. Devices with a newer entry are then looked at again."""

    def search(snapshot: Tx) -> tuple[int, set[str]]:
        own = snapshot.db.exec(select(Device.serial).where(Device.article == name)).all()
        found = (one for batch in batches(own) for one, _ in _failing(snapshot, name, new, batch))
        return newest_entry(snapshot), {device.serial for device in found}

    seen_up_to, found = tx.work_out_one(("past the limits", name, new.model_dump_json()), search)
    newer = set(tx.db.exec(select(DeviceEntry.serial).where(col(DeviceEntry.id) > seen_up_to)))
    again = (one.serial for batch in batches(newer) for one, _ in _failing(tx, name, new, batch))
    return sorted((found - newer).union(again))


def _failing(tx: Tx, name: str, new: Form, serials: Sequence[str]) -> list[tuple[Device, list[str]]]:
    passed = select(Device).where(Device.article == name, Device.standing == "passed")
    devices = tx.db.exec(passed.where(col(Device.serial).in_(serials))).all()
    histories, failing = histories_of(tx, [device.serial for device in devices]), []
    for device in devices:
        findings = (entry.findings if (entry := last_pass(histories[device.serial])) else None) or {}
        measured = {one.name: findings[one.name] for one in new.measures if one.name in findings}
        if grounds := discard_grounds(new, measured):
            failing.append((device, grounds))
    return failing


def _quarantine(tx: Tx, name: str, new: Form, serials: Sequence[str]) -> None:
    """A quarantine and no discard, since it may be the new limit that is mistyped."""
    added = []
    for device, grounds in _failing(tx, name, new, serials):
        note = f"The limits have changed, and its last inspection is past them. {'; '.join(grounds)}."
        added.append((device, new_entry(tx, device, "quarantined", note)))
    add_entries(tx, added)
