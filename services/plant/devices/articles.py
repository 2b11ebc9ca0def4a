"""Device articles as the plant has them: the catalogue's, with the limits that the plant has entered."""

from pydantic import BaseModel, Field

from domain.devices.articles import DeviceArticle, MeasuredLimit
from domain.devices.criteria import Form, Measure, inspection_form
from domain.errors import BadInput, Fault, NotFound
from domain.model import Id, Model
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.settings import Section
from services.plant.core.tx import Tx

MOST_LIMITS = 20


class ArticleLimits(Model):
    limits: dict[Id, MeasuredLimit] = Field(
        max_length=MOST_LIMITS, examples=[{"bolt_mm": {"label": "Locking bolt diameter", "at_least": 12.0}}]
    )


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


_LIMITS = Section("device_limits", _EnteredLimits)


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
    return [_view(require_article(tx, name)) for name in current_catalogue(tx).devices]


def entered_limits(tx: Tx, name: str) -> dict[str, MeasuredLimit]:
    entered = _LIMITS.read(tx).articles.get(name)
    return entered.limits if entered else {}


def catalogue_measures(tx: Tx, name: str) -> tuple[Measure, ...]:
    require_article(tx, name)
    return inspection_form(current_catalogue(tx).devices[name]).measures


def set_limits(tx: Tx, name: str, entered: ArticleLimits) -> ArticleView:
    """Adds measures to an article's form. Those that the catalogue gives cannot be replaced."""
    taken = {"defects", "rope_total", *(measure.name for measure in catalogue_measures(tx, name))}
    faults = [Fault(f"limits.{key}", "is already on the form") for key in entered.limits if key in taken]
    faults += [
        Fault(f"limits.{key}.label", "is required") for key, one in entered.limits.items() if not one.label
    ]
    if faults:
        raise BadInput(faults=faults)
    _LIMITS.write(tx, _EnteredLimits(articles=_LIMITS.read(tx).articles | {name: entered}))
    return _view(require_article(tx, name))


def _view(article: DeviceArticle) -> ArticleView:
    return ArticleView.model_validate({**article.model_dump(), "form": inspection_form(article)})
