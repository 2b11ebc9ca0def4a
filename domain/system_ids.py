"""The names by which an order asks for an anchor system."""

import re
from typing import Annotated

from pydantic import AfterValidator

from domain.model import Id

SYSTEM_IDS = (
    "anstar-an",
    "deha-hd",
    "fi-hollow-core-loop",
    "fi-pile-loop",
    "fi-rebar-loop",
    "fi-round-bar",
    "fi-strand",
    "jenka",
    "peikko-kk",
    "peikko-pla",
    "peikko-pnlf",
    "pfeifer",
    "pintos-pb",
    "r-group",
    "salon",
    "semtu-la",
    "terwa-sa-b",
    "tr-94",
)


def is_own(name: str) -> bool:
    """A system that the plant's catalogue file defines. The prefix keeps a misspelt name from passing."""
    return re.fullmatch(r"own(-[^\W_]+)+", name) is not None


def _known(name: str) -> str:
    if name.lower() not in SYSTEM_IDS and not is_own(name.lower()):
        raise ValueError(
            f"unknown anchor system; the systems are {', '.join(SYSTEM_IDS)}, "
            "and the plant's own, whose names begin with own-, such as own-ball-head"
        )
    return name.lower()


SystemId = Annotated[Id, AfterValidator(_known)]
