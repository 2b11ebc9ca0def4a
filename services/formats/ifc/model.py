"""A model's precast pieces as order lines."""

import re
from collections import Counter
from collections.abc import Collection

import ifcopenshell

from domain.elements.order import MAX_PIECES, OrderLine
from domain.errors import BadInput, TooLarge
from services.formats.decoding import decode
from services.formats.ifc.lines import FITTING_KG, draft_line, unread_line
from services.formats.ifc.meshes import Mesher
from services.formats.ifc.pieces import find_pieces
from services.formats.ifc.properties import Properties
from services.formats.orders.drafts import Draft, Marks
from services.formats.orders.options import OrderOptions
from services.formats.progress import Progress, unwatched

_MOST_KINDS_NAMED = 12


def read_model(
    data: bytes, options: OrderOptions, progress: Progress = unwatched, *, fatal: Collection[int] = ()
) -> tuple[list[OrderLine], list[str]]:
    """`fatal` are the pieces, counted from 0, on which an earlier reading crashed."""
    model = _parsed(data, options.encoding)
    pieces, left_out = find_pieces(model)
    if len(pieces) > MAX_PIECES:
        raise TooLarge(f"the IFC model holds {len(pieces):,} pieces, and the limit is {MAX_PIECES:,}")
    mesher, properties, marks = Mesher(model), Properties(model), Marks()
    for index, piece in enumerate(pieces):
        draft: Draft | None
        try:
            if index in fatal:
                draft = unread_line(piece, properties)
            elif draft := draft_line(piece, mesher, properties, options):
                draft.line()
        except Exception:  # Whatever one odd piece raises, the others are still wanted.
            draft = unread_line(piece, properties)
        if draft:
            marks.add(draft)
        else:
            left_out[f"fittings of under {FITTING_KG} kg"][piece.element.is_a()] += 1
        progress(index + 1, len(pieces))
    notes = [f"Left out as {why}: {_counted(kinds)}." for why, kinds in left_out.items()]
    if not (lines := marks.lines()):
        raise BadInput(" ".join(["the IFC model holds no precast concrete piece.", *notes]))
    return lines, notes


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
    named = kinds.most_common(_MOST_KINDS_NAMED)
    rest = kinds.total() - sum(count for _, count in named)
    return ", ".join(f"{count} {kind}" for kind, count in named) + (f" and {rest} more" if rest else "")
