"""The anchor systems as a form offers them: the id that files use, and what it stands for."""

from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.orders.designs import DESIGN_POLICY

_KINDS = {
    "anstar-an": "sandwich panel anchors",
    "deha-hd": "sockets",
    "fi-hollow-core-loop": "strand",
    "fi-pile-loop": "for driven piles",
    "fi-rebar-loop": "TL loops",
    "fi-round-bar": "plant-made loops",
    "fi-strand": "plant-made loops",
    "jenka": "Peikko's threaded sockets",
    "peikko-kk": "ball-head anchors",
    "peikko-pla": "headed sockets",
    "peikko-pnlf": "stainless loops",
    "pfeifer": "wavy anchors",
    "pintos-pb": "loops",
    "r-group": "R anchors",
    "salon": "sockets",
    "semtu-la": "slab anchors",
    "terwa-sa-b": "spread anchors",
    "tr-94": "loops of A240 bar",
}


def system_choices(tx: Tx) -> list[tuple[str, str]]:
    names = dict.fromkeys((*current_catalogue(tx).by_system, *DESIGN_POLICY.read(tx).systems))
    kinds = {name: _KINDS.get(name, "the plant's own") for name in names}
    return [(name, f"{name} ({kind})") for name, kind in kinds.items()]
