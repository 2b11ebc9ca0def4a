"""What a material's name says, in the languages that exporters write."""

import re

from services.formats.orders.drafts import CLASS

_CONCRETE = re.compile(
    r"concret|b[eé]t[oóã]o?n|betão|бетон|precast|hormig|calcestruzz|[żž]elbet|σκυρ[όο]δ|混凝土|コンクリート|콘크리트"
    r"|(?<![^\W_])(stb|ж/?б)(?![^\W_])",
    re.I,
)
_STEEL = "steel|teräs|staal|stahl|stål|сталь"
_REINFORCED = re.compile(rf"({_STEEL})(?=[ _-]?(b[eé]ton|fib|faser|vezel|kuitu|reinforced|армир))", re.I)
"""Steel that only says how the concrete is reinforced: Stahlbeton, as against Betonstahl."""
_OTHER = re.compile(
    rf"{_STEEL}|rebar|mesh|aerated|gasbeton|porenbeton|газобетон|masonry|block|timber|wood|insulat", re.I
)
_IN_PLACE = re.compile(
    r"in.?situ|cast.?in.?place|paikalla|ortbeton|монолит|monolit|in het werk|ihwg|platsgjut|plass?.?støpt"
    r"|coulé (en|sur) place|ter plaatse|gettato in opera|现浇",
    re.I,
)
_LIGHT = re.compile(
    r"light.?weight|leicht|kevyt|licht(gewicht)?.?beton|l[äe]tt.?(klinker)?betong|l[ée]ger|ligero|leggero|lekki"
    r"|л[её]гк|керамзит|keramzyt|expanded.?clay|\bleca\b|\blwac?\b",
    re.I,
)
_PRECAST = re.compile(r"pre.?cast|pr[eé]fab|fertigteil|elementti|сборн", re.I)


def is_concrete(material: str) -> bool:
    return bool(_CONCRETE.search(material) or CLASS.search(material)) and not is_other(material)


def is_other(material: str) -> bool:
    """Known to be no structural concrete, as against merely unknown."""
    return _OTHER.search(_REINFORCED.sub("", material)) is not None


def says_in_place(text: str) -> bool:
    return _IN_PLACE.search(text) is not None and not says_precast(text)


def says_light(text: str) -> bool:
    return _LIGHT.search(text) is not None


def says_precast(text: str) -> bool:
    return _PRECAST.search(text) is not None
