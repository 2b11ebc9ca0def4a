"""Every anchor and device that a design may draw on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module

from domain.anchors.own_systems import LOAD_RULE, OWN_SYSTEMS
from domain.anchors.ratings import Anchor, built_in_ratings
from domain.anchors.system import AnchorSystem
from domain.devices.articles import DeviceArticle, built_in_articles
from domain.devices.matching import DeviceNeed, suitable_articles
from domain.names import article_key
from domain.system_ids import SYSTEM_IDS

SYSTEMS: Mapping[str, AnchorSystem] = {
    name: import_module(f"domain.anchors.systems.{name.replace('-', '_')}").SYSTEM for name in SYSTEM_IDS
}


def system_of(anchor: Anchor) -> AnchorSystem:
    return SYSTEMS.get(anchor.system) or OWN_SYSTEMS[anchor.ratings[0].details[LOAD_RULE]]


@dataclass(frozen=True)
class Catalogue:
    version: int
    """0 is the built-in catalogue alone."""
    anchors: tuple[Anchor, ...]
    devices: Mapping[str, DeviceArticle]

    @cached_property
    def by_system(self) -> Mapping[str, list[Anchor]]:
        """Each system's anchors, the preferred first."""
        ordered = sorted(self.anchors, key=lambda anchor: anchor.preference)
        systems: dict[str, list[Anchor]] = {name: [] for name in SYSTEM_IDS}
        for anchor in ordered:
            systems.setdefault(anchor.system, []).append(anchor)
        return systems

    @cached_property
    def prices(self) -> Mapping[str, float]:
        return {anchor.article: anchor.price for anchor in self.anchors if anchor.price is not None}

    @cached_property
    def stock(self) -> Mapping[str, int]:
        return {anchor.article: anchor.stock for anchor in self.anchors if anchor.stock is not None}

    @cached_property
    def _by_article(self) -> Mapping[str, Anchor]:
        return {article_key(anchor.article): anchor for anchor in self.anchors}

    @cached_property
    def _by_coupling(self) -> Mapping[str, list[DeviceArticle]]:
        groups: dict[str, list[DeviceArticle]] = {}
        for device in self.devices.values():
            for coupling in device.fits:
                groups.setdefault(coupling, []).append(device)
        return groups

    def find(self, article: str, system: str | None = None) -> Anchor | None:
        """No two systems share an article."""
        anchor = self._by_article.get(article_key(article))
        return anchor if anchor and system in (None, anchor.system) else None

    def devices_for(self, need: DeviceNeed) -> tuple[str, ...]:
        return suitable_articles(self._by_coupling.get(need.coupling, []), need)


@cache
def built_in_catalogue() -> Catalogue:
    anchors = (
        system.anchor(name, article, ratings)
        for name, system in SYSTEMS.items()
        for article, ratings in built_in_ratings(name).items()
    )
    return Catalogue(0, tuple(anchors), built_in_articles())
