"""Changing what an article is inspected against. Its devices then stand as the new limits have them."""

from sqlmodel import select

from domain.devices.criteria import Form, discard_grounds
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
from services.plant.devices.history import add_entries, derive_again, histories_of, last_pass, new_entry
from services.store.tables.devices import Device


class ChangedArticle(ArticleView):
    quarantined: list[str]
    """The devices whose last pass has a measure that is past its new limit."""


def set_limits(tx: Tx, name: str, entered: ArticleLimits) -> ChangedArticle:
    was = form_of(tx, name)
    store_limits(tx, name, entered)
    return _changed(tx, name, was)


def set_plan(tx: Tx, name: str, plan: InspectionPlan) -> ChangedArticle:
    was, months = form_of(tx, name), interval_of(tx, name)
    store_plan(tx, name, plan)
    if interval_of(tx, name) != months:
        derive_again(tx, tx.db.exec(select(Device).where(Device.article == name)).all())
    return _changed(tx, name, was)


def _changed(tx: Tx, name: str, was: Form) -> ChangedArticle:
    """A quarantine and no discard, since it may be the new limit that is mistyped."""
    new = Form(
        measures=tuple(one for one in form_of(tx, name).measures if one not in was.measures), defects={}
    )
    passed = select(Device).where(Device.article == name, Device.standing == "passed")
    devices = tx.db.exec(passed).all() if new.measures else []
    histories, added = histories_of(tx, [device.serial for device in devices]), []
    for device in devices:
        findings = (entry.findings if (entry := last_pass(histories[device.serial])) else None) or {}
        measured = {one.name: findings[one.name] for one in new.measures if one.name in findings}
        if grounds := discard_grounds(new, measured):
            note = f"The limits have changed, and its last inspection is past them. {'; '.join(grounds)}."
            added.append((device, new_entry(tx, device, "quarantined", note)))
    add_entries(tx, added)
    return ChangedArticle(**dict(article_view(tx, name)), quarantined=[device.serial for device, _ in added])
