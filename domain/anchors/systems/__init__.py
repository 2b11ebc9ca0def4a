"""A module for each anchor system: `terwa_sa_b.py` is `terwa-sa-b`, with `data/terwa-sa-b.csv`."""

import pkgutil
from typing import Annotated

from pydantic import AfterValidator

from domain.model import Id

SYSTEM_IDS = tuple(sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__)))


def _known(name: str) -> str:
    if name.lower() not in SYSTEM_IDS:
        raise ValueError(f"unknown anchor system; the systems are {', '.join(SYSTEM_IDS)}")
    return name.lower()


SystemId = Annotated[Id, AfterValidator(_known)]
