"""The ids of pieces and lifts. None is given twice, even by two plants restored from one backup."""

import secrets

from domain.model import Model
from services.plant.core.settings import Section
from services.plant.core.tx import Tx

_SIGNS = "ACDEFGHJKMNPQRTUVWXY34679"
"""Hard to mistake for each other on a dirty label."""


class _Numbering(Model):
    series: str = ""


_NUMBERING = Section("numbering", _Numbering)


def numbered(tx: Tx, letter: str, number: int) -> str:
    """`P-00042`, and after a restore `P-K7QAM-00042`."""
    series = _NUMBERING.read(tx).series
    return f"{letter}-{series}-{number:05d}" if series else f"{letter}-{number:05d}"


def begin_new_series(tx: Tx) -> None:
    """A backup cannot know which numbers were given out after it, so chance keeps the series apart."""
    _NUMBERING.write(tx, _Numbering(series="".join(secrets.choice(_SIGNS) for _ in range(5))))
