"""The measured limits of each article, and entering the plant's own from a maker's manual."""

import re

from fastapi import Response
from pydantic import Field

from domain.devices.articles import MeasuredLimit
from domain.devices.limit_sets import LIMIT_SETS
from domain.errors import BadInput
from domain.model import Label, Model
from services.documents.inspection import limit_in_words
from services.pages.shell.guard import MayMaintain, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.pages.shell.wording import words
from services.plant.devices.articles import (
    MOST_LIMITS,
    ArticleLimits,
    InspectionPlan,
    adopted_set,
    article_view,
    catalogue_measures,
    entered_limits,
    list_articles,
    require_article,
)
from services.plant.devices.counts import count_devices
from services.plant.devices.limits import ChangedArticle, set_limits, set_plan

router = page_router()


class _Search(Model):
    q: Label = ""


class _Rows(Model):
    rows: tuple[MeasuredLimit, ...] = Field(default=(), max_length=MOST_LIMITS)


@router.get("/devices/register/limits")
def articles_page(visit: MayRead) -> Response:
    wanted = visit.query(_Search).q.casefold()
    with visit.plant.reading() as tx:
        articles, owned = list_articles(tx), {size.article for size in count_devices(tx).sizes}
    articles = [one for one in articles if wanted in f"{one.article} {words(one.kind)}".casefold()]
    groups = {
        "In the register": [one for one in articles if one.article in owned],
        "In the catalogue": [one for one in articles if one.article not in owned],
    }
    return visit.page("register/articles.html", groups=groups, limit_in_words=limit_in_words)


@router.get("/devices/register/limits/{name}")
def limits_page(name: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        article, fixed, entered = (
            require_article(tx, name),
            catalogue_measures(tx, name),
            entered_limits(tx, name),
        )
        view, adopted = article_view(tx, name), adopted_set(tx, name)
    return visit.page(
        "register/limits.html",
        view=view,
        adopted=adopted,
        offered=[(one.id, one.title) for one in LIMIT_SETS.values() if one.kind == article.kind],
        article=article,
        fixed=fixed,
        entered=list(entered.values()),
        most=MOST_LIMITS,
        limit_in_words=limit_in_words,
    )


@router.post("/devices/register/limits/{name}")
def limits_posted(name: str, visit: MayMaintain) -> Response:
    # A measure that keeps its label keeps its name, and so its trend.
    names = {limit.label: key for key, limit in visit.read(lambda tx: entered_limits(tx, name)).items()}
    with visit.form as form:
        rows = form.parse(_Rows).rows
        limits = {names.get(row.label) or _name_of(row.label): row for row in rows}
        if len(limits) < len(rows):
            raise BadInput("two measures have the same name")
        return _saved(visit, visit.write(lambda tx: set_limits(tx, name, ArticleLimits(limits=limits))))
    return limits_page(name, visit)


@router.post("/devices/register/limits/{name}/plan")
def plan_posted(name: str, visit: MayMaintain) -> Response:
    with visit.form as form:
        plan = form.parse(InspectionPlan)
        return _saved(visit, visit.write(lambda tx: set_plan(tx, name, plan)))
    return limits_page(name, visit)


def _saved(visit: Visit, changed: ChangedArticle) -> Response:
    address = url("/devices/register/limits", changed.article)
    if changed.quarantined:
        past = f"Saved. Past the new limits, and now quarantined: {', '.join(changed.quarantined)}."
        return visit.redirect(address, past, "warn")
    return visit.redirect(address, "Saved. They apply from the next inspection, and an interval at once.")


def _name_of(label: str) -> str:
    return "_".join([*re.findall(r"\w+", label.lower()[:90]), "mm"])
