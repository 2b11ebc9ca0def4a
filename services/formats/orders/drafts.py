"""An order line as it is worked out from a drawing or a model, with its questions and remarks."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter, ValidationError

from domain.concrete import ConcreteClass, class_strength
from domain.elements.order import DENSITY_KN_M3, MAX_LINES, MAX_QUANTITY, MAX_REMARKS, OrderLine
from domain.errors import BadInput, TooLarge
from services.formats.faults import quoted

WEIGHTS_AGREE = 0.05
PLAUSIBLE_KG_M3 = (2300, 2800)
STAND_IN_CLASS = "C8/10"
"""A line must have a class. This is the weakest of EN 206, and stands only beside a question."""
CLASS = re.compile(
    r"(?<![^\W_])L?[CС] ?\d{1,3} ?[/_-] ?\d{1,3}(?!\d)|(?<![^\W_])[BВ] ?\d{1,2}(?:[.,]5)?(?!\d)", re.I
)
_CLASS_NAMES = TypeAdapter[str](ConcreteClass)
_SIZES = {"length_mm": (100, 60_000), "width_mm": (50, 20_000), "thickness_mm": (30, 10_000)}
_SHAPE = (*_SIZES, "centre_of_gravity_mm", "outline_mm", "openings", "recesses", "pinned_anchor")
_ALIKE_MM = 2
_ALIKE_WEIGHT = 0.01


class Unclear(Exception):
    """What the drawing or model does not show."""


def classes_in(text: str) -> Iterator[str]:
    for written in CLASS.findall(text[:2000]):
        try:
            yield _CLASS_NAMES.validate_python(written.replace("_", "/").replace("-", "/"))
        except ValidationError:
            continue


def known_class(text: str) -> str | None:
    """`C30/37 XC4` is C30/37. Of several, the weakest."""
    return min(sorted(classes_in(text)), key=lambda name: class_strength(name).mpa, default=None)


@dataclass
class Draft:
    source: str
    """What to call the place that it came from: a model or a file."""
    origin: str
    """How to find it there."""
    keys: dict[str, Any]
    questions: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def line(self) -> OrderLine:
        told: dict[str, Any] = {"remarks": self.remarks[:MAX_REMARKS]} if self.remarks else {}
        if self.questions:
            told["question"] = " ".join(dict.fromkeys(self.questions))[:2000]
        return OrderLine.model_validate(self.keys | told)

    def set_class(self, classes: set[str], written: Sequence[str], default: str | None) -> None:
        weakest = min(sorted(classes), key=lambda name: class_strength(name).mpa, default=default)
        self.keys["concrete"] = weakest or STAND_IN_CLASS
        if not weakest:
            seen = f", only {', '.join(map(quoted, sorted(set(written))[:3]))}" if written else ""
            self.questions.append(
                f"The {self.source} gives no concrete class that is known{seen}: set the option 'concrete'."
            )
        elif len(classes) > 1:
            names = ", ".join(sorted(classes)[:10])
            self.remarks.append(f"The {self.source} gives the classes {names}; the weakest counts.")

    def set_weight(self, stated_kg: float, computed_kg: float) -> None:
        if computed_kg and 700 < stated_kg / computed_kg < 1400:
            self.remarks.append(
                f"Its stated weight of {stated_kg:.0f} can only be in grams, and was read so."
            )
            stated_kg /= 1000
        lesser_kg, weight_kg = sorted((stated_kg, computed_kg))
        if lesser_kg and weight_kg - lesser_kg > WEIGHTS_AGREE * lesser_kg:
            self.remarks.append(
                f"The {self.source} states {stated_kg:.0f} kg, and its concrete works out at "
                f"{computed_kg:.0f} kg. The larger counts."
            )
        if 1 <= weight_kg <= 500_000:
            self.keys["weight_kn"] = math.ceil(round(weight_kg * 10, 3)) / 1000
        elif weight_kg:
            self.questions.append(f"It would weigh {weight_kg:.3g} kg: check the {self.source}'s units.")

    def set_shape(self, keys: dict[str, Any], greatest_mm: float) -> None:
        """Raises Unclear if no line can have it."""
        try:
            self._check_weight(OrderLine.model_validate(self.keys | keys | {"question": "open"}), greatest_mm)
            OrderLine.model_validate(self.keys | keys | ({"question": "open"} if self.questions else {}))
        except ValidationError as error:
            self.keys.pop("density_kn_m3", None)
            kind = (self.keys | keys)["type"]
            raise Unclear(f"As a {kind}, its {BadInput.of(error).faults[0]}.") from None
        self.keys |= keys

    def set_recesses(self, recesses: list[dict[str, Any]], what: str) -> None:
        if recesses:
            self.keys["recesses"] = recesses
            self.remarks.append(f"Anchors are kept clear of its {what} ({len(recesses)}).")

    def set_box(self, sizes_mm: Sequence[float]) -> None:
        """Only to tell the piece by. A size that a line cannot have is brought to the nearest that it can."""
        for key in _SHAPE:
            self.keys.pop(key, None)
        for (key, (least, most)), size in zip(_SIZES.items(), sizes_mm, strict=True):
            self.keys[key] = min(max(size, least), most)

    def _check_weight(self, line: OrderLine, greatest_mm: float) -> None:
        """A piece may outweigh its line, which has the least thickness, but not the box around it."""
        weight_kn, solid_kn = line.weight_kn or 0, line.solid_weight_kn(line.face())
        density = line.density_kn_m3 or DENSITY_KN_M3
        box_kn = line.length_mm * line.width_mm * greatest_mm / 1e9 * density
        if weight_kn > min(1.3 * box_kn, 1.3 * 45 / density * solid_kn):
            self.questions.append(
                f"It is said to weigh {weight_kn:.1f} kN, more than its size allows: is it so?"
            )
        elif weight_kn > 1.3 * solid_kn:
            self.keys["density_kn_m3"] = min(round(density * weight_kn / solid_kn, 1), 45)


class Marks:
    """Pieces of one mark make one line if they are alike, with the heaviest one's weight."""

    def __init__(self) -> None:
        self._drafts: dict[str, list[Draft]] = defaultdict(list)

    def add(self, new: Draft) -> None:
        drafts, count = self._drafts[new.keys["mark"]], new.keys["quantity"]
        for draft in drafts[-200:]:
            if draft.keys["quantity"] + count <= MAX_QUANTITY and _merged(draft, new):
                draft.keys["quantity"] += count
                return
        drafts.append(new)

    def add_the_rest(self, other: "Marks") -> int:
        """Of the same pieces in another format. Gives the number of lines that were here already."""
        known = 0
        for mark, drafts in other._drafts.items():
            for new in drafts:
                if same := next((one for one in self._drafts[mark][-200:] if _merged(one, new)), None):
                    same.keys["quantity"] = max(same.keys["quantity"], new.keys["quantity"])
                    known += 1
                else:
                    self._drafts[mark].append(new)
        return known

    def lines(self) -> list[OrderLine]:
        """Different pieces that share a mark are numbered."""
        if sum(map(len, self._drafts.values())) > MAX_LINES:
            raise TooLarge(f"there are more than {MAX_LINES:,} different pieces")
        for mark, drafts in self._drafts.items():
            names = (name for n in range(2, 2 * MAX_LINES) if (name := f"{mark} ({n})") not in self._drafts)
            for draft in drafts if len(drafts) > 1 else ():
                draft.keys["mark"] = mark if draft is drafts[0] else next(names)
                draft.remarks.append(
                    f"{len(drafts)} different pieces have the mark {quoted(mark)}; this one {draft.origin}."
                )
        return [draft.line() for drafts in self._drafts.values() for draft in drafts]


def _merged(draft: Draft, new: Draft) -> bool:
    a, b = draft.keys, new.keys
    ours, theirs = (list(_figures([keys.get(key, []) for key in _SHAPE])) for keys in (a, b))
    alike = (
        bool(draft.questions) == bool(new.questions)
        and all(a.get(key) == b.get(key) for key in ("type", "concrete", "min_cube_mpa"))
        and abs(a.get("weight_kn", 0) - b.get("weight_kn", 0)) <= _ALIKE_WEIGHT * a.get("weight_kn", 0)
        and len(ours) == len(theirs)
        and all(
            x == y if isinstance(x, str) or isinstance(y, str) else abs(x - y) <= _ALIKE_MM
            for x, y in zip(ours, theirs, strict=True)
        )
    )
    if alike and b.get("weight_kn", 0) > a.get("weight_kn", 0):
        a |= {key: b[key] for key in ("weight_kn", "density_kn_m3") if key in b}
    return alike


def _figures(value: Any) -> Iterator[float | str]:
    if isinstance(value, int | float | str):
        yield value
    else:
        for item in value.values() if isinstance(value, dict) else value:
            yield from _figures(item)
