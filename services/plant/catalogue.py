"""The catalogue that the plant designs with and matches devices against."""

from domain.anchors.catalogue import Catalogue, built_in_catalogue
from services.plant.tx import Tx


def current_catalogue(tx: Tx) -> Catalogue:
    return built_in_catalogue()
