"""The names by which an order asks for an anchor system."""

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


def _known(name: str) -> str:
    if name.lower() not in SYSTEM_IDS:
        raise ValueError(f"unknown anchor system; the systems are {', '.join(SYSTEM_IDS)}")
    return name.lower()


SystemId = Annotated[Id, AfterValidator(_known)]
