"""What a log's headings say: which hold the time, which the concrete's temperature, and in what unit."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from services.formats.table.units import CELSIUS, HOURS, TWO_UNITS, squash


def _words(pattern: str) -> re.Pattern[str]:
    """Any of these as a whole word; a final * stands for any ending."""
    return re.compile(rf"(?<![^ ])(?:{'|'.join(pattern.replace('*', '[^ ]*').split())})(?![^ ])")


TIME = _words("time* date* aika* päivä* pvm klo дата время zeit* datum")
_ELAPSED = _words("elapsed* age duration runtime hours minutes seconds ikä kesto возраст")
_TEMPERATURE = _words(
    "temp* t tc ch channel probe sensor thermo* core surface concrete "
    "lämpö* anturi betoni* темп* т датчик бетон*"
)
_NOT_CONCRETE = {
    "humidity": _words("rh hum humid* moist* pct dew* *kosteus влажн* *feucht*"),
    "air temperature": _words(
        "air* tair amb* tamb outdoor* indoor* outside room hall yard weather env* chamber kiln steam "
        "ilma* ulko* sisäilma* halli* huone* воздух* улиц* наружн* окруж* цех* камер* luft*"
    ),
    "elapsed time": _ELAPSED,
    "the logger's own state": _words(
        "batt* volt* rssi snr signal cj cjc junction chip cpu board pcb internal logger status alarm "
        "panel ptemp*"
    ),
    "a figure worked out from others": _words(
        "maturity strength mpa psi ttf delta diff* setpoint target limit"
    ),
}
_UNIT = re.compile(
    r"[\s,_]*(?:[(\[]\s*(?:Â?[°º˚*o?'\ufffd]|deg(?:rees)?\.?)?\s*([cfс]|celsius|fahrenheit)\s*[)\]]"
    r"|(?:[°º˚]|(?<![a-z])deg(?:rees)?[._]?)\s*([cfс])(?![^\W_])"
    r"|(?<![a-z])(celsius|fahrenheit)|(?<![^ _,])(?-i:o([CF]))(?![^\W_]))",
    re.IGNORECASE,
)
_SCALED = re.compile(
    r"(?<![\d±.,])(?:0[.,]0?1|1/100?) ?(?:[°º]|deg)|(?<![^\W\d_])[x×*] ?100?(?!\d)|[°º][cf]x100?|tenths"
    r"|(?<![a-z])(?:deci|centi|milli)[ _-]?(?:deg|[°º]|celsius)",
    re.IGNORECASE,
)
_SIGNS = str.maketrans({"℃": "°C", "℉": "°F", "（": "(", "）": ")"})
_LAST_LETTER = re.compile(r"(.+?)(?:[ _,/]+([A-Za-z])|(?<=[a-z])([CF]))")


class Name(NamedTuple):
    probe: str
    """The heading without its unit."""
    factor: float | None
    """Of its temperature unit, if it names one."""


def words_of(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]).replace("%", " pct ")
    return " ".join(re.findall(r"[^\W\d_]+", spaced)).casefold()


def named_unit(text: str) -> Name:
    text = text[:200].translate(_SIGNS)
    if not (found := _UNIT.search(text)):
        return Name(text, None)
    unit = next(filter(None, found.groups())).casefold().replace("с", "c")
    return Name((text[: found.start()] + text[found.end() :]).strip() or text, CELSIUS.squashed[unit])


def is_scaled(heading: str) -> bool:
    """Such as `0.1 °C` or `°C x10`, under which 65 means 6.5 °C."""
    return _SCALED.search(heading[:200]) is not None


def split_names(headings: Iterable[str]) -> dict[str, Name]:
    """The C of `TC-1_C` is a unit, but not that of `Probe C` beside `Probe B`."""
    names = {heading: named_unit(heading) for heading in headings}
    lettered = {
        heading: (found[1], (found[2] or found[3]).casefold())
        for heading, name in names.items()
        if name.factor is None and (found := _LAST_LETTER.fullmatch(name.probe))
    }
    lists = {stem for stem, letter in lettered.values() if letter not in "cf"}
    for heading, (stem, letter) in lettered.items():
        if stem not in lists:
            names[heading] = Name(stem, CELSIUS.squashed[letter])
    return names


def not_concrete(name: str) -> str | None:
    """What a column holds, if its name shows that it is not the concrete's temperature."""
    words = words_of(re.sub(r"\((?:LGR|SEN) S/N.*?(?:LBL:|\))", " ", name))
    return next((what for what, pattern in _NOT_CONCRETE.items() if pattern.search(words)), None)


def names_temperature(name: str) -> bool:
    return _TEMPERATURE.search(words_of(name)) is not None


def hours_per_unit(heading: str) -> float | None:
    """For a heading such as `elapsed_h` or `Time (min)`."""
    words = words_of(heading)
    if not (TIME.search(words) or _ELAPSED.search(words)):
        return None
    factor = HOURS.squashed.get(squash(words.rpartition(" ")[2]))
    return None if factor == TWO_UNITS else factor
