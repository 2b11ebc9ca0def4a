"""A model's precast pieces as order lines."""

import re
from collections import Counter, defaultdict
from typing import Any

import ifcopenshell
import numpy as np

from domain.elements.order import MAX_LINES, MAX_PIECES, MAX_QUANTITY, OrderLine
from domain.errors import BadInput, TooLarge
from services.formats.decoding import decode
from services.formats.faults import quoted
from services.formats.ifc.lines import Draft, draft_line
from services.formats.ifc.meshes import Mesher
from services.formats.ifc.pieces import find_pieces
from services.formats.ifc.properties import Properties
from services.formats.orders.options import OrderOptions
from services.formats.progress import Progress, unwatched

_SHAPE = ("length_mm", "width_mm", "thickness_mm", "centre_of_gravity_mm", "outline_mm", "openings")
_ALIKE_MM = 2
_ALIKE_WEIGHT = 0.01


def read_model(
    data: bytes, options: OrderOptions, progress: Progress = unwatched
) -> tuple[list[OrderLine], list[str]]:
    model = _parsed(data, options.encoding)
    pieces, left_out = find_pieces(model)
    notes = [f"Left out as {why}: {_counted(kinds)}." for why, kinds in left_out.items()]
    if not pieces:
        raise BadInput(" ".join(["the IFC model holds no precast concrete piece.", *notes]))
    if len(pieces) > MAX_PIECES:
        raise TooLarge(f"the IFC model holds {len(pieces):,} pieces, and the limit is {MAX_PIECES:,}")
    mesher, properties = Mesher(model), Properties(model)
    by_mark: dict[str, list[Draft]] = defaultdict(list)
    for done, piece in enumerate(pieces, 1):
        draft = draft_line(piece, mesher, properties, options)
        _count_in(by_mark[draft.keys["mark"]], draft)
        progress(done, len(pieces))
    if sum(map(len, by_mark.values())) > MAX_LINES:
        raise TooLarge(f"the IFC model holds more than {MAX_LINES:,} different pieces")
    _tell_apart(by_mark)
    return [draft.line() for drafts in by_mark.values() for draft in drafts], notes


def _parsed(data: bytes, encoding: str | None) -> ifcopenshell.file:
    """A model with an entity missing is refused whole: the entity could be part of a piece's weight."""
    text = decode(data, encoding)
    if "END-ISO-10303-21" not in text[-2000:]:
        raise BadInput("the IFC model is cut short: it does not end with END-ISO-10303-21")
    if not text.isascii():  # The format wants escapes, but exporters write letters as they are.
        text = re.sub(r"[^\x00-\x7f]+", _escaped, text)
    _new_errors()
    try:
        model = ifcopenshell.file.from_string(text.lstrip())
        schema = model.schema
    except (ifcopenshell.Error, RuntimeError, OSError) as error:
        raise BadInput(f"the IFC model cannot be read: {error}") from None
    if errors := _new_errors():
        raise BadInput(f"the {schema} model is damaged: {errors[0].rpartition(']')[2].strip()[:200]}")
    return model


def _new_errors() -> list[str]:
    log: str = ifcopenshell.get_log()  # type: ignore[no-untyped-call]
    return [line for line in log.splitlines() if "[error]" in line.lower()]


def _escaped(letters: re.Match[str]) -> str:
    return f"\\X4\\{letters[0].encode('utf-32-be').hex().upper()}\\X0\\"


def _counted(kinds: Counter[str]) -> str:
    return ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())


def _count_in(drafts: list[Draft], new: Draft) -> None:
    """Pieces of one mark make one line if they are alike, with the heaviest one's weight."""
    for draft in drafts:
        if draft.keys["quantity"] < MAX_QUANTITY and _alike(draft, new):
            draft.keys["quantity"] += 1
            if "weight_kn" in new.keys:
                draft.keys["weight_kn"] = max(draft.keys["weight_kn"], new.keys["weight_kn"])
            return
    drafts.append(new)


def _alike(one: Draft, other: Draft) -> bool:
    a, b = one.keys, other.keys
    figures = [_figures([keys.get(key, []) for key in _SHAPE]) for keys in (a, b)]
    return (
        bool(one.questions) == bool(other.questions)
        and all(a.get(key) == b.get(key) for key in ("type", "concrete", "min_cube_mpa"))
        and abs(a.get("weight_kn", 0) - b.get("weight_kn", 0)) <= _ALIKE_WEIGHT * a.get("weight_kn", 0)
        and len(figures[0]) == len(figures[1])
        and np.allclose(figures[0], figures[1], rtol=0, atol=_ALIKE_MM)
    )


def _figures(value: Any) -> list[float]:
    if isinstance(value, int | float):
        return [value]
    return [
        figure for item in (value.values() if isinstance(value, dict) else value) for figure in _figures(item)
    ]


def _tell_apart(by_mark: dict[str, list[Draft]]) -> None:
    taken = set(by_mark)
    for mark, drafts in by_mark.items():
        names = (name for number in range(2, 2 * MAX_LINES) if (name := f"{mark} ({number})") not in taken)
        for draft in drafts if len(drafts) > 1 else ():
            draft.keys["mark"] = mark if draft is drafts[0] else next(names)
            draft.remarks.append(
                f"The model gives the mark {quoted(mark)} to {len(drafts)} different pieces; "
                f"this one has the GlobalId {quoted(draft.global_id)}."
            )
