"""Whether a device suits an anchor and its load."""

from collections.abc import Iterable

from domain.checks import Result
from domain.devices.articles import DeviceArticle
from domain.handling import Thread


class DeviceNeed(Result):
    """What each device of a lift must offer. Loads are working loads along the sling."""

    coupling: str
    thread: Thread | None = None
    axial_kn: float
    lateral_kn: float | None = None
    min_pin_mm: float | None = None
    articles: tuple[str, ...] = ()
    """The articles that a given design names. They take the place of the coupling."""

    def is_met_by_kind(self, article: DeviceArticle) -> bool:
        """Ratings aside."""
        return article.article in self.articles if self.articles else self.coupling in article.fits


def mismatches(article: DeviceArticle, thread: Thread | None, need: DeviceNeed) -> list[str]:
    """Every way in which a device of this article and thread fails the need. An unknown figure fails."""
    found = []
    if not need.is_met_by_kind(article):
        found.append(
            "the given design does not name it"
            if need.articles
            else f"it does not fit this anchor ({need.coupling})"
        )
    elif need.thread is not None and thread != need.thread:
        found.append(f"its thread is {thread} and the anchor's is {need.thread}")
    if not _reaches(article.axial_kn, need.axial_kn):
        found.append(
            f"its rating is {_figure(article.axial_kn, 'kN')} and the load is {need.axial_kn:.1f} kN"
        )
    if need.lateral_kn is not None and not _reaches(article.lateral_kn, need.lateral_kn):
        found.append(
            "it may not be pulled sideways"
            if article.lateral_kn is None
            else f"it is rated {article.lateral_kn:g} kN sideways and the load is {need.lateral_kn:.1f} kN"
        )
    if need.min_pin_mm is not None and not _reaches(article.pin_mm, need.min_pin_mm):
        found.append(f"its pin is {_figure(article.pin_mm, 'mm')} and the loop needs {need.min_pin_mm:g} mm")
    return found


def suitable_articles(articles: Iterable[DeviceArticle], need: DeviceNeed) -> tuple[str, ...]:
    """The articles that can meet the need. Hooks and shackles are rated one by one, so both are listed."""
    return tuple(
        article.article
        for article in articles
        if need.is_met_by_kind(article)
        and (article.axial_kn is None or not mismatches(article, need.thread, need))
    )


def _reaches(offered: float | None, needed: float) -> bool:
    return offered is not None and offered >= needed


def _figure(value: float | None, unit: str) -> str:
    return "not recorded" if value is None else f"{value:g} {unit}"
