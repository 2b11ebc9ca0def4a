"""What exporters state about an element: mark, class, weight and the strengths that it needs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import ifcopenshell
from ifcopenshell.util import element as elements
from ifcopenshell.util import unit as units

from domain.handling import Stage
from services.formats.faults import printable
from services.formats.ifc.materials import is_concrete
from services.formats.ifc.pieces import Element, material_names
from services.formats.table.numbers import parse_number, split_unit
from services.formats.table.units import KN, MPA, Units, squash

_MARKS = ("piecemark", "assemblycastunitmark", "castunitmark", "assemblymark", "mark", "elementtitunnus")
_CLASSES = (
    "strengthclass",
    "concreteclass",
    "concretegrade",
    "grade",
    "betonkwaliteit",
    "betongüte",
    "betoni",
)
_WEIGHTS = ("assemblycastunitweight", "castunitweight", "elementweight", "netweight", "weight", "mass")
_LOCAL_WEIGHTS = ("gewicht", "paino", "масса", "вес", "grossweight")
_PRECAST = "Pset_PrecastConcreteElementGeneral"
STRENGTHS: dict[str, Stage] = {
    "FormStrippingStrength": "demould",
    "LiftingStrength": "demould",
    "ReleaseStrength": "demould",
    "TransportationStrength": "yard",
}
"""The first stage for which each is demanded. A piece is loaded for transport in the yard."""
_KG_PER_KN = 100


class Stated(NamedTuple):
    set_name: str
    name: str
    value: Any
    entity: Element


class Properties:
    def __init__(self, model: ifcopenshell.file) -> None:
        self._model = model

    def of(self, element: Element) -> list[Stated]:
        found = []
        for set_name, members in elements.get_psets(element, verbose=True).items():
            for name, member in members.items():
                if isinstance(member, dict) and member.get("value") not in (None, ""):
                    entity = self._model.by_id(member["id"])
                    found.append(Stated(set_name or "", name or "", member["value"], entity))
        return found

    def weight_kg(self, stated: list[Stated]) -> float | None:
        """A weight with no unit of its own is in the project's, and failing that in kilograms."""
        for found in _named(stated, (*_WEIGHTS, *_LOCAL_WEIGHTS)):
            number, factor = _number(found.value, KN)
            if number > 0:
                return number * (
                    factor * _KG_PER_KN if factor else self._scale(found, "MASSUNIT", 1000) / 1000
                )
        return None

    def strengths_mpa(self, stated: list[Stated]) -> Iterator[tuple[str, float]]:
        """NaN for one that cannot be read. Some exporters write megapascals and declare no unit."""
        for found in stated:
            if found.set_name == _PRECAST and found.name in STRENGTHS and found.value != 0:
                number, factor = _number(found.value, MPA)
                mpa = number * (factor or self._scale(found, "PRESSUREUNIT", 1) / 1e6)
                yield found.name, number if mpa < 0.001 else mpa

    def _scale(self, found: Stated, kind: str, default: float) -> float:
        """To grams or pascals, which are IFC's units without a prefix."""
        unit = getattr(found.entity, "Unit", None) or units.get_project_unit(self._model, kind)
        if unit is None or getattr(unit, "UnitType", None) != kind:
            return default
        scale = 1.0
        for _ in range(8):
            if unit.is_a("IfcConversionBasedUnit"):
                scale *= unit.ConversionFactor.ValueComponent.wrappedValue
                unit = unit.ConversionFactor.UnitComponent
        return scale * float(units.prefixes.get(getattr(unit, "Prefix", ""), 1))


def mark_of(element: Element, stated: list[Stated]) -> str:
    candidates = (
        *(found.value for found in _named(stated, _MARKS)),
        element.Tag,
        element.Name,
        element.GlobalId,
    )
    texts = (" ".join(printable(str(v or "")).split()) for v in candidates)
    return next((text[:90].strip() for text in texts if text.strip(".")), f"#{element.id()}")


def class_texts(element: Element, stated: list[Stated]) -> list[str]:
    """Wherever its class might be written."""
    return [
        *(str(found.value) for found in _named(stated, _CLASSES)),
        *filter(is_concrete, material_names(element)),
    ]


def _named(stated: list[Stated], names: tuple[str, ...]) -> Iterator[Stated]:
    keyed = [(squash(found.name), found) for found in stated]
    return (found for name in names for key, found in keyed if key == name)


def _number(value: object, known: Units) -> tuple[float, float | None]:
    """Some exporters write a figure as text, perhaps with its unit."""
    if isinstance(value, int | float):
        return float(value), None
    text, unit = split_unit(str(value).strip())
    try:
        return parse_number(text, "point"), known.squashed[squash(unit)] if unit else None
    except (ValueError, KeyError):
        return float("nan"), None
