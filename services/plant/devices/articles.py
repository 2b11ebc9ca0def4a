"""Device articles as the plant has them: the catalogue's, with the limits that the plant has entered."""

from pydantic import BaseModel, Field

from domain.devices.articles import DeviceArticle, MeasuredLimit
from domain.devices.criteria import Form, Measure, inspection_form
from domain.devices.limit_sets import LIMIT_SETS, LimitSet
from domain.errors import BadInput, Fault, NotFound
from domain.model import Id, Model, Whole
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.settings import PLANT, Section
from services.plant.core.tx import Tx

MOST_LIMITS = 20


class ArticleLimits(Model):
    limits: dict[Id, MeasuredLimit] = Field(
        max_length=MOST_LIMITS, examples=[{"bolt_mm": {"label": "Locking bolt diameter", "at_least": 12.0}}]
    )


class InspectionPlan(Model):
    limit_set: Id | None = Field(default=None, description="From GET /limit-sets.", examples=[None])
    interval_months: Whole | None = Field(
        default=None,
        ge=1,
        le=12,
        description="The plant's interval counts where it is shorter.",
        examples=[6],
    )


class _Plans(Model):
    articles: dict[str, InspectionPlan] = {}


class _EnteredLimits(Model):
    articles: dict[str, ArticleLimits] = {}


class ArticleView(BaseModel):
    article: str
    kind: str
    fits: tuple[str, ...]
    threaded: bool
    size: int | None
    axial_kn: float | None
    lateral_kn: float | None
    source: str
    form: Form
    plan: InspectionPlan
    interval_months: int = Field(description="The shortest of the plant's, the plan's and the limit set's.")


_LIMITS = Section("device_limits", _EnteredLimits)
_PLANS = Section("inspection_plans", _Plans)
_NO_PLAN = InspectionPlan()


def find_article(tx: Tx, name: str) -> DeviceArticle | None:
    article = current_catalogue(tx).devices.get(name)
    if article is not None and (entered := entered_limits(tx, name)):
        return article.model_copy(update={"limits": entered | article.limits})
    return article


def require_article(tx: Tx, name: str) -> DeviceArticle:
    if (article := find_article(tx, name)) is None:
        raise NotFound(f"there is no device article '{name}'")
    return article


def list_articles(tx: Tx) -> list[ArticleView]:
    return [article_view(tx, name) for name in current_catalogue(tx).devices]


def entered_limits(tx: Tx, name: str) -> dict[str, MeasuredLimit]:
    entered = _LIMITS.read(tx).articles.get(name)
    return entered.limits if entered else {}


def catalogue_measures(tx: Tx, name: str) -> tuple[Measure, ...]:
    require_article(tx, name)
    return inspection_form(current_catalogue(tx).devices[name]).measures


def inspection_plan_of(tx: Tx, name: str) -> InspectionPlan:
    return _PLANS.read(tx).articles.get(name, _NO_PLAN)


def adopted_set(tx: Tx, name: str) -> LimitSet | None:
    return LIMIT_SETS.get(inspection_plan_of(tx, name).limit_set or "")


def interval_of(tx: Tx, name: str) -> int:
    adopted = adopted_set(tx, name)
    shorter = (inspection_plan_of(tx, name).interval_months, adopted.interval_months if adopted else None)
    return min([PLANT.read(tx).inspection_interval_months, *filter(None, shorter)])


def form_of(tx: Tx, name: str) -> Form:
    """The catalogue's limits, the plant's own, and those of the set that it has adopted."""
    form = inspection_form(require_article(tx, name))
    if (adopted := adopted_set(tx, name)) is None:
        return form
    own = {measure.name for measure in form.measures}
    measures = (*form.measures, *(one for one in adopted.measures if one.name not in own))
    return Form(measures=measures, defects=form.defects, repairs=form.repairs | adopted.repairs)


def store_plan(tx: Tx, name: str, plan: InspectionPlan) -> None:
    kind = require_article(tx, name).kind
    offered = [one.id for one in LIMIT_SETS.values() if one.kind == kind]
    if plan.limit_set is not None and plan.limit_set not in offered:
        choice = f"choose from {', '.join(offered)}" if offered else "there is none for its type"
        raise BadInput(f"'{plan.limit_set}' is not a set of limits for {name}: {choice}", field="limit_set")
    _PLANS.write(tx, _Plans(articles=_PLANS.read(tx).articles | {name: plan}))


def store_limits(tx: Tx, name: str, entered: ArticleLimits) -> None:
    """Adds measures to an article's form. Those that the catalogue gives cannot be replaced."""
    taken = {"defects", "rope_total", *(measure.name for measure in catalogue_measures(tx, name))}
    if adopted := adopted_set(tx, name):
        taken |= {measure.name for measure in adopted.measures} - entered_limits(tx, name).keys()
    faults = [Fault(f"limits.{key}", "is already on the form") for key in entered.limits if key in taken]
    faults += [
        Fault(f"limits.{key}.label", "is required") for key, one in entered.limits.items() if not one.label
    ]
    if faults:
        raise BadInput(faults=faults)
    _LIMITS.write(tx, _EnteredLimits(articles=_LIMITS.read(tx).articles | {name: entered}))


def article_view(tx: Tx, name: str) -> ArticleView:
    own = {
        "form": form_of(tx, name),
        "plan": inspection_plan_of(tx, name),
        "interval_months": interval_of(tx, name),
    }
    return ArticleView.model_validate(require_article(tx, name).model_dump() | own)
