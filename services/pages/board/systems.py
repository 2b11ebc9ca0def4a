"""The anchor systems as a form offers them: the id that sheets and files use, and what it stands for."""

from domain.system_ids import SYSTEM_IDS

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

SYSTEM_CHOICES = [(name, f"{name} ({_KINDS[name]})" if name in _KINDS else name) for name in SYSTEM_IDS]
