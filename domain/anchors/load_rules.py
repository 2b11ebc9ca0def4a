"""The load on one anchor. A rating is valid only under the rule that it was published with."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from math import cos, radians, tan
from typing import NamedTuple

from domain.elements.balance import Balance
from domain.elements.body import Body
from domain.handling import EQUIPMENT, Equipment, Rigging, Stage


class Share(NamedTuple):
    """What falls to the most loaded anchor."""

    bearing: int
    unevenness: float = 1.0
    tilting: float = 0.5
    """The share of the piece that the anchors lift while its far edge rests on the table or ground."""
    sideways_deg: float = 0.0
    """γ, where the slings pull an anchor sideways out of a wall or rib."""


@dataclass(slots=True)
class Pull:
    name: str
    kn: float
    lateral: bool
    angle_deg: float
    formula: str
    inputs: Mapping[str, float]


@dataclass(slots=True)
class LoadCase:
    """The symbols of the formulas."""

    weight: float
    adhesion: float
    psi: float
    z: float
    angle_deg: float
    tilting: float
    piece: Body


Load = tuple[float, str]
"""The load on all anchors together in kN, and its formula."""


def finnish_load_factor(psi: float) -> float:
    """γL (Betoniteollisuus 2014, 2.3.2)."""
    return 1.15 + 1.5 * (psi - 1)


def _factors(*values: float) -> dict[Equipment, float]:
    return dict(zip(EQUIPMENT, values, strict=False))


class LoadRule(ABC):
    source: str
    dynamic_factors: Mapping[Equipment, float]
    """ψ for overhead, tower and mobile cranes, then flat and rough terrain. One left out is not covered."""
    covers_tilting = True

    @abstractmethod
    def demoulding(self, lift: LoadCase) -> Load: ...

    @abstractmethod
    def hanging(self, lift: LoadCase) -> Load: ...

    def tilting(self, lift: LoadCase) -> Load:
        total, formula = self.demoulding(lift)
        return lift.tilting * total, f"t·{formula}"

    def bearing(self, anchors: Balance, rigging: Rigging) -> int:
        """How many anchors count. On plain slings only a statically determinate set does."""
        if rigging == "equalised" or (anchors.anchors == 3 and not anchors.in_line):
            return anchors.anchors
        return min(anchors.anchors, 2)

    def no_rougher_than(self, equipment: Equipment) -> tuple[Equipment, ...]:
        return _no_rougher_than(self, equipment)

    def pulls(self, piece: Body, stage: Stage, share: Share) -> list[Pull]:
        """Every case of a stage. A piece hangs from the crane the moment that it leaves the mould."""
        angle, psi = piece.angles_deg[stage], self.dynamic_factors[piece.equipment[stage]]
        weight = piece.weight_kn * (2 if stage == "turn" and not piece.pick else 1)
        lift = LoadCase(weight, piece.adhesion_kn, psi, 1 / cos(radians(angle)), angle, share.tilting, piece)
        inputs = {"G": weight, "ψ": psi, "β": angle, "z": lift.z, "n": share.bearing}
        per_anchor = "/n"
        if share.unevenness != 1:
            inputs["lever"], per_anchor = share.unevenness, "·lever/n"

        def pull(name: str, load: Load, more: Mapping[str, float], lateral: bool = False) -> Pull:
            kn = load[0] * share.unevenness / share.bearing
            return Pull(
                name, kn, lateral, angle, load[1] + per_anchor, {**inputs, **more} if more else inputs
            )

        hanging = self.hanging(lift)
        if stage == "turn" and piece.pick:
            first, in_head = (share.tilting * hanging[0], f"t·{hanging[1]}"), piece.pick == "head"
            return [
                pull("Pitching, at the start", first, {"t": share.tilting}, lateral=in_head),
                pull("Pitching, upright", hanging, {}, lateral=not in_head),
            ]
        if stage == "turn":
            name = "Turning at twice the weight"
            return [pull(name, hanging, {}), pull(f"{name}, sideways", hanging, {}, lateral=True)]
        pulls = [pull("Hanging", hanging, {})]
        if stage == "demould" and piece.tilted_up:
            more = {"Fadh": lift.adhesion, "t": share.tilting}
            pulls.insert(0, pull("Tilting up", self.tilting(lift), more, lateral=True))
        elif stage == "demould":
            pulls.insert(0, pull("Demoulding", self.demoulding(lift), {"Fadh": lift.adhesion}))
        if share.sideways_deg:
            # No source combines the two ratings, so the whole force is held against the lateral one.
            worst = max(pulls, key=lambda one: one.kn)
            across_kn = worst.kn / lift.z * tan(radians(share.sideways_deg))
            more = {**worst.inputs, "γ": share.sideways_deg, "of it sideways": across_kn}
            pulls.append(replace(worst, name="Sideways pull of the slings", lateral=True, inputs=more))
        return pulls


@cache
def _no_rougher_than(rule: LoadRule, equipment: Equipment) -> tuple[Equipment, ...]:
    limit = rule.dynamic_factors[equipment]
    return tuple(other for other, psi in rule.dynamic_factors.items() if psi <= limit)


class Vdi6205(LoadRule):
    source = "VDI/BV-BS 6205, as Terwa's 'Determination of anchor load' gives it"
    dynamic_factors = _factors(1.3, 1.3, 1.3, 2.5, 4.0)

    def demoulding(self, lift: LoadCase) -> Load:
        return (lift.weight + lift.adhesion) * lift.z, "(G + Fadh)·z"

    def hanging(self, lift: LoadCase) -> Load:
        return lift.weight * lift.psi * lift.z, "G·ψ·z"

    def tilting(self, lift: LoadCase) -> Load:
        lifted = lift.tilting * lift.weight
        greater = max(lifted + lift.adhesion, lifted * lift.psi)
        return greater * lift.z, "max(t·G + Fadh, t·G·ψ)·z"


class CenTr15728(LoadRule):
    source = "CEN/TR 15728, as Kolpakov 2011 eq. 5.4 gives it"
    dynamic_factors = _factors(1.2, 1.2, 1.4, 2.5, 4.0)

    def demoulding(self, lift: LoadCase) -> Load:
        return lift.psi * (lift.weight + lift.adhesion) * lift.z, "ψ·(G + Fadh)·z"

    def hanging(self, lift: LoadCase) -> Load:
        return lift.weight * lift.psi * lift.z, "G·ψ·z"

    def tilting(self, lift: LoadCase) -> Load:
        return lift.psi * (lift.tilting * lift.weight + lift.adhesion) * lift.z, "ψ·(t·G + Fadh)·z"


class FinnishPartialFactors(LoadRule):
    """The vertical design load on a made loop. The sling angle enters through the loop's capacity."""

    source = "Betoniteollisuus 2014, 2.3.2"
    dynamic_factors = _factors(1.6, 1.6, 1.6, 2.5, 4.0)
    covers_tilting = False

    def demoulding(self, lift: LoadCase) -> Load:
        return 1.15 * lift.weight + 1.5 * lift.adhesion, "(1.15·G + 1.5·Fadh)"

    def hanging(self, lift: LoadCase) -> Load:
        return finnish_load_factor(lift.psi) * lift.weight, "(1.15 + 1.5·(ψ − 1))·G"


class FinnishAllowable(LoadRule):
    """Loads against an allowable load with a safety factor of 4, which already holds a crane's dynamics."""

    source = "Betoniteollisuus 2014, 2.4.1 and 4.3"
    dynamic_factors = FinnishPartialFactors.dynamic_factors

    def demoulding(self, lift: LoadCase) -> Load:
        return (lift.weight + lift.adhesion) * lift.z, "(G + Fadh)·z"

    def hanging(self, lift: LoadCase) -> Load:
        rougher = finnish_load_factor(lift.psi) / finnish_load_factor(1.6)
        return lift.weight * lift.z * rougher, "G·z·((1.15 + 1.5·(ψ − 1))/2.05)"


VDI_6205 = Vdi6205()
CEN_TR_15728 = CenTr15728()
FINNISH_PARTIAL_FACTORS = FinnishPartialFactors()
FINNISH_ALLOWABLE = FinnishAllowable()
