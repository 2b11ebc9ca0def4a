"""Device articles, and what each is inspected against."""

from fastapi import Response

from domain.devices.limit_sets import LIMIT_SETS, LimitSet
from services.api.guard import MayMaintain, MayRead, api_router
from services.plant.core.paging import Page
from services.plant.devices.articles import ArticleLimits, ArticleView, InspectionPlan, list_articles
from services.plant.devices.limits import ChangedArticle, set_limits, set_plan

router = api_router("devices")


@router.get("/articles")
def get_articles(call: MayRead) -> Page[ArticleView]:
    """Each device article, with its inspection form and defect codes, on one page."""
    return Page(items=call.read(list_articles), next=None)


@router.put("/articles/{article}/limits", response_model=ChangedArticle)
def put_article_limits(article: str, limits: ArticleLimits, call: MayMaintain) -> Response:
    """Sets the measured limits, in mm, that the plant takes from the maker's manual."""
    return call.write(lambda tx: set_limits(tx, article, limits))


@router.get("/limit-sets")
def get_limit_sets(call: MayRead) -> Page[LimitSet]:
    """Published discard limits that an article can adopt, on one page."""
    return Page(items=list(LIMIT_SETS.values()), next=None)


@router.put("/articles/{article}/plan", response_model=ChangedArticle)
def put_article_plan(article: str, plan: InspectionPlan, call: MayMaintain) -> Response:
    """Sets an article's published limits and its interval."""
    return call.write(lambda tx: set_plan(tx, article, plan))
