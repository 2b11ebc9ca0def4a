"""Device articles as the plant has them: the catalogue's, with the limits that the plant has entered."""

from pydantic import BaseModel, Field

from domain.devices.articles import DeviceArticle, MeasuredLimit
from domain.devices.criteria import Form, inspection_form
from domain.errors import BadInput, NotFound
from domain.model import Id, Model
from services.plant.catalogue import current_catalogue
from services.plant.settings import Section
from services.plant.tx import Tx


class ArticleLimits(Model):
    limits: dict[Id, MeasuredLimit] = Field(
        max_length=20, examples=[{"bolt_mm": {"label": "Locking bolt diameter", "at_least": 12.0}}]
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
    if article is not None and (entered := _LIMITS.read(tx).articles.get(name)):
        return article.model_copy(update={"limits": article.limits | entered.limits})
    return article


def require_article(tx: Tx, name: str) -> DeviceArticle:
    if (article := find_article(tx, name)) is None:
        raise NotFound(f"there is no device article '{name}'")
    return article


def list_articles(tx: Tx) -> list[ArticleView]:
    return [_view(require_article(tx, name)) for name in current_catalogue(tx).devices]


def set_limits(tx: Tx, name: str, entered: ArticleLimits) -> ArticleView:
    """Adds measures to an article's form. Those that its source gives cannot be replaced."""
    bare = require_article(tx, name).model_copy(update={"limits": {}})
    taken = {"defects", *(measure.name for measure in inspection_form(bare).measures)}
    if clash := sorted(taken & entered.limits.keys()):
        raise BadInput("is already on the form", field=f"limits.{clash[0]}")
    _LIMITS.write(tx, _EnteredLimits(articles=_LIMITS.read(tx).articles | {name: entered}))
    return _view(require_article(tx, name))


def _view(article: DeviceArticle) -> ArticleView:
    return ArticleView.model_validate({**article.model_dump(), "form": inspection_form(article)})
