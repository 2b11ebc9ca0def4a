"""What a rule finds, and what the gate is told of it."""

from typing import NamedTuple

from domain.curing.evidence import CuringEvidence, usable_strength
from domain.model import Model


class Doubt(NamedTuple):
    """A rule's finding, in the words of the plant."""

    kind: str
    message: str
    """What is doubted, and why."""
    consequence: str
    """What does not count until it is settled."""
    question: str
    """What an engineer must find out."""


class DoubtNote(Model):
    id: int
    kind: str
    message: str
    question: str


class Doubted(Model):
    """The unsettled doubts that bear on one lift. It is stored with the decision."""

    of_piece: tuple[DoubtNote, ...] = ()
    """The piece may not belong to its pour, so nothing that the pour shows counts for it."""
    of_strength: tuple[DoubtNote, ...] = ()
    as_entered: CuringEvidence | None = None
    """The pour's evidence with nothing withheld. It releases nothing."""


def is_strong_enough(curing: CuringEvidence | None, required_cube_mpa: float, *, needs_b0: bool) -> bool:
    if curing is None:
        return False
    mpa = usable_strength(curing, required_cube_mpa=required_cube_mpa, needs_b0=needs_b0).safe_cube_mpa
    return mpa is not None and mpa >= required_cube_mpa


def in_the_way(
    doubted: Doubted, curing: CuringEvidence | None, required_cube_mpa: float, *, needs_b0: bool
) -> tuple[DoubtNote, ...]:
    """The doubts whose withheld part is what the lift lacks. `curing` is the evidence without that part."""
    if is_strong_enough(curing, required_cube_mpa, needs_b0=needs_b0):
        return doubted.of_piece
    if is_strong_enough(doubted.as_entered, required_cube_mpa, needs_b0=needs_b0):
        return doubted.of_piece + doubted.of_strength
    return doubted.of_piece


def what_to_ask(note: DoubtNote) -> str:
    return f"{note.message} Ask an engineer to settle doubt {note.id}: {note.question}"
