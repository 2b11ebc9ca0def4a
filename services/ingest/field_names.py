"""Whether a field that no preset knows is worth a question.

Nothing here ever makes a value count. A word that is missing from these lists costs one needless question.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from services.ingest.formats.values import is_number, is_raised
from services.plant.sensors.lessons import Question

_WORD = re.compile(r"[A-ZА-Я]+(?![a-zа-я])|[^\W\d_][^\W\d_A-ZА-Я]*")
_TEMPERATURE = re.compile(
    r"(?<!at)temp(?!la|or)|therm|celsius|fahrenheit|probe|\b(t|tc|deg|degc|ntc|rtd|pt)\b"
)
_ERROR = re.compile(
    r"\berr|error|(?<!de)fault|fail|invalid|broken|disconn|abnormal|exception|overflow|\bno conn"
)
_WARNING = re.compile(r"alarm|alert|warn|\b(open|short|range|missing|lost|bad|stale)\b")
_ALL_IS_WELL = re.compile(r"\b(ok|valid|good|healthy|connected|present|attached|online|ready|success)\b")
_STATE = re.compile(r"status|state|flag|quality|health|diag|connect|\bcode\b")
_FAULT_TEXT = re.compile(
    _ERROR.pattern + r"|(out of|over|under) ?range|\b(open|short|unplugged)\b|time ?out|not conn"
)
_GOOD_TEXT = re.compile(
    r"ok|okay|normal|good|fine|none|no[ _]error|success(ful)?|valid|healthy|connected|online|on"
    r"|active|running|ready"
)
_SETTING = re.compile(r"config|setting|calibrat|threshold|offset|interval|enable|version|\bunits?\b")
_OTHER_UNIT = re.compile(r"(°|º|deg(rees?)?)?[ _]?(f|fahrenheit|k|kelvin)|℉")
_LABEL = re.compile(
    r"timestamp|\b(id|sn|serial|eui|type|mode|model|name|class|fw|hw|firmware|time|ts|date|epoch|uptime|seq|"
    r"sequence|count|counter|cnt|frame|port|period|reset|reboot|event)\b"
)
_OTHER_QUANTITY = re.compile(
    r"\bbat|batt|vbat|volt|humid|moist|press|signal|light|lumin|magnet|motion|occup|dist|conduct|accel|interrupt|"
    r"\b(vdd|vcc|v|mv|ma|current|power|energy|hum|rh|dew|rssi|snr|lqi|linkquality|wifi|co|tvoc|voc|pm|lux|lx|ill|"
    r"illumination|door|exti|digital|tamper|button|leak|leakage|water|level|ec|electricity|x|y|z|pir|sound|gpio|"
    r"relay|switch|pulse|band|frequency|latitude|longitude|lat|lon|altitude|heap)\b"
)


class _Name(NamedTuple):
    temperature: bool
    error: bool
    warning: bool
    all_is_well: bool
    state: bool
    label: bool
    beside_the_point: bool


def question_about(path: str, value: object) -> Question | None:
    name = _name(path)
    if name.beside_the_point:
        return None
    if speaks_of_fault(value) and not (name.temperature and not _is_flag(name)):
        return Question.FLAG
    if name.error or name.warning or (_is_flag(name) and not name.label):
        return None if says_all_is_well(path, value) else Question.FLAG
    if name.label:
        return None
    if name.temperature:
        return Question.TEMPERATURE
    if value is True:
        return Question.FLAG
    return Question.NUMBER if is_number(value) else None


def is_unclear_flag(path: str, value: object) -> bool:
    """For messages of any content, where a bare `true`, such as a heater's, tells of no fault."""
    return question_about(path, 1 if value is True else value) is Question.FLAG


def names_another_unit(path: str, value: object) -> bool:
    """`"unit": "F"`, or `"fahrenheit": true`. It may be of the values, or only of a display."""
    words = _words(path)
    if value is True:
        return "fahrenheit" in words
    text = value.strip().lower() if isinstance(value, str) else ""
    is_unit = len(text) > 1 or any(word in words for word in ("unit", "scale", "uom", "temp"))
    return is_unit and bool(_OTHER_UNIT.fullmatch(text))


def speaks_of_fault(value: object) -> bool:
    return (
        isinstance(value, str) and not is_good_text(value) and bool(_FAULT_TEXT.search(_words(value[:200])))
    )


def is_good_text(value: object) -> bool:
    return isinstance(value, str) and bool(_GOOD_TEXT.fullmatch(value.strip().lower()))


def says_all_is_well(path: str, value: object, *, is_flag: bool = False) -> bool:
    """A `status` of 0 is well with one maker and a read error with another, until a person has said."""
    name = _name(path)
    if name.error or name.warning:
        return not is_raised(value) or str(value).lower() in ("off", "no error", "no_error")
    if is_good_text(value):
        return True
    if name.all_is_well:
        return str(value).lower() in ("true", "1", "1.0", "yes")
    return is_flag and not is_raised(value)


def _is_flag(name: _Name) -> bool:
    return name.error or name.warning or name.all_is_well or name.state


def _words(text: str) -> str:
    return " ".join(_WORD.findall(text)).lower()


@lru_cache(maxsize=5000)
def _name(path: str) -> _Name:
    words = _words(path)
    temperature = bool(_TEMPERATURE.search(words))
    return _Name(
        temperature=temperature,
        error=bool(_ERROR.search(words)),
        warning=bool(_WARNING.search(words)),
        all_is_well=bool(_ALL_IS_WELL.search(words)),
        state=bool(_STATE.search(words)),
        label=bool(_LABEL.search(words)),
        beside_the_point=bool(_SETTING.search(words) or (_OTHER_QUANTITY.search(words) and not temperature)),
    )
