"""From a device's records to readings. What is not understood never counts, and becomes a question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from domain.curing.reading import Reading
from domain.errors import BadInput
from services.ingest.field_names import names_another_unit, question_about, says_all_is_well
from services.ingest.formats.values import ABSENT, celsius, number, sensor_id, text_of
from services.ingest.records import OTHER, Known, Record
from services.plant.sensors.lessons import Lesson, Meaning, Question, TaughtField
from services.plant.sensors.unread import SeenField

_MIGHT_BE_DEGREES = (-60, 400)
"""In °C, °F or K."""
_TEMPERATURES = ("probe", "air", "plain", "box")
_UNSURE = {"unsure": Question.TEMPERATURE, "shared": Question.SHARED_ID}
_MEANINGS: dict[str, Meaning] = {"probe": "probe", "air": "air", "fault": "fault_flag", "other": "other"}


@dataclass
class Understood:
    readings: list[Reading] = field(default_factory=list)
    faults: list[BadInput] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    withheld: set[str] = field(default_factory=set)


def understand(records: Sequence[Record], lesson: Lesson) -> Understood:
    """The records are of one device. A question that is still open holds, whatever this message lacks."""
    found = Understood()
    meanings = [_meanings(record, lesson.taught) for record in records]
    roles = {known.role for meaning in meanings for known in meaning.values()}
    has_probe = "probe" in roles or lesson.has_probe
    asked = [_questions(*pair, has_probe) for pair in zip(records, meanings, strict=True)]
    for questions in asked:
        for path, why in questions.items():
            # A number that was once seen beside the temperature stays its rival.
            if why is not Question.NUMBER or not (path in found.questions or path in lesson.questions):
                found.questions[path] = why
    if not lesson.has_probe:
        found.questions |= _other_units(records, meanings)
    standing = {*lesson.unanswered.values(), *found.questions.values()}
    has_rival = not standing.isdisjoint((Question.TEMPERATURE, Question.RIVAL))
    all_in_doubt = not standing.isdisjoint((Question.SHARED_ID, Question.UNIT))
    for record, meaning, questions in zip(records, meanings, asked, strict=True):
        temperatures = [path for path, known in meaning.items() if known.role in _TEMPERATURES]
        flags = [path for path, why in questions.items() if why is Question.FLAG]
        in_doubt = {one for flag in flags for one in _flagged(flag, temperatures)}
        raised = [(path, known.name) for path, known in meaning.items() if known.role == "fault"]
        faulty = {one for path, of in raised for one in ([of] if of else _flagged(path, temperatures))}
        for path in temperatures:
            known = meaning[path]
            is_sole = known.role in ("plain", "box")
            if is_sole and (has_probe or (known.role == "box" and "plain" in roles)):
                continue
            try:
                sensor = sensor_id(record.device, path, known.name)
                if all_in_doubt or (is_sole and has_rival) or path in in_doubt - faulty:
                    found.withheld.add(sensor)
                else:
                    found.readings.append(_reading(sensor, record, path, known, lesson, path in faulty))
            except BadInput as fault:
                found.faults.append(fault)
    return found


def fields_seen(records: Sequence[Record]) -> dict[str, SeenField]:
    """For a person to point at. The first record is the present one."""
    seen: dict[str, SeenField] = {}
    for record in records:
        for path, value in record.values.items():
            if path not in seen:
                known = record.known.get(path)
                names = (_name_as(meaning, path, known) for meaning in ("probe", "air"))
                as_probe, as_air = (f"{record.device}/{name}" if name else record.device for name in names)
                preset = _MEANINGS.get(known.role) if known else None
                seen[path] = SeenField(text_of(value), preset, as_probe, as_air)
    return seen


def _meanings(record: Record, taught: Mapping[str, TaughtField]) -> Mapping[str, Known]:
    own = {path: _as_taught(taught[path], record) for path in taught if path in record.values}
    return {**record.known, **own} if own else record.known


def _as_taught(taught: TaughtField, record: Record) -> Known:
    known, value = record.known.get(taught.path), record.values[taught.path]
    if taught.meaning == "probe" or taught.meaning == "air":
        return Known(taught.meaning, _name_as(taught.meaning, taught.path, known), known and known.rom_id)
    if taught.meaning == "other":
        return OTHER
    if taught.good_value:
        return OTHER if text_of(value).lower() == taught.good_value.lower() else Known("fault")
    return OTHER if says_all_is_well(taught.path, value, is_flag=True) else Known("fault")


def _name_as(meaning: str, path: str, known: Known | None) -> str:
    """A device's plain temperature keeps the id that it has always had."""
    name = path if known is None or known.role in ("fault", "other") else known.name
    if known and known.role == "plain":
        name = ""
    if meaning == "air":
        return name if name == "air" else f"{name}/air".lstrip("/")
    return path if name == "air" else name


def _questions(record: Record, meaning: Mapping[str, Known], has_probe: bool) -> dict[str, Question]:
    beside_plain = any(known.role in ("plain", "box") for known in meaning.values())
    questions = {}
    for path, value in record.values.items():
        if known := meaning.get(path):
            why = _UNSURE.get(known.role)
        elif (why := question_about(path, value)) is Question.NUMBER and (has_probe or beside_plain):
            low, high = _MIGHT_BE_DEGREES
            why = Question.RIVAL if not has_probe and low <= number(value, path) <= high else None
        if why:
            questions[path] = why
    return questions


def _other_units(records: Sequence[Record], meanings: Sequence[Mapping[str, Known]]) -> dict[str, Question]:
    """A preset's fields are in °C, unless the message says otherwise in a field of its own."""
    return {
        path: Question.UNIT
        for record, meaning in zip(records, meanings, strict=True)
        for path, value in (() if record.unit else record.values.items())
        if path not in meaning and names_another_unit(path, value)
    }


def _flagged(flag: str, temperatures: Sequence[str]) -> Sequence[str]:
    """The temperature that a flag is named after, or else all of them."""
    named = [path for path in temperatures if flag.startswith((f"{path}_", f"{path}."))]
    return [max(named, key=len)] if named else temperatures


def _reading(sensor: str, record: Record, path: str, known: Known, lesson: Lesson, faulty: bool) -> Reading:
    taught = lesson.taught.get(path)
    degrees = celsius(
        record.values.get(path, ABSENT), path, record.unit or (taught and taught.unit) or "celsius"
    )
    return record.stamp.reading(sensor, degrees, faulty=faulty)._replace(rom_id=known.rom_id)
