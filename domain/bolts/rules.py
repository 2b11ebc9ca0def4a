"""The conditions, reductions and resistances of a bolt (Peikko, HPM and PPM Anchor Bolts, 08/2016)."""

from collections.abc import Iterator
from dataclasses import dataclass

from domain.bolts.catalogue import Bolt
from domain.bolts.request import BoltRequest
from domain.checks import Check
from domain.concrete import class_cylinder_mpa

FULL_CYLINDER_MPA = 30.0
LEAST_CYLINDER_MPA = 25.0
WEAK_CONCRETE_FACTOR = 0.83
EDGE_PER_EMBEDMENT = 1.5
THICKNESS_PER_EMBEDMENT = 2.25
REINFORCED_EDGE_PER_THREAD = 3.1
LEAST_COVER_MM = 20.0
INTERACTION_LIMIT = 1.2

CODE_NAMES = {"aci": "ACI 318", "csa": "CSA A23.3-04"}


def edge_factor(*, edge_mm: float, thread_mm: float) -> float:
    """Share of the shear resistance that is left near an unreinforced edge (5.2.6)."""
    return min((edge_mm / (10 * thread_mm)) ** 2, 1.0)


@dataclass(frozen=True)
class Seat:
    """One bolt in the request's concrete."""

    bolt: Bolt
    request: BoltRequest

    @property
    def cylinder_mpa(self) -> float:
        return class_cylinder_mpa(self.request.concrete)

    @property
    def concrete_factor(self) -> float:
        """5.2.6 gives one factor, for 25 MPa. It holds up to the full 30."""
        return 1.0 if self.cylinder_mpa >= FULL_CYLINDER_MPA else WEAK_CONCRETE_FACTOR

    @property
    def embedment_mm(self) -> float:
        return self.bolt.embedment_mm(self.request.erection.joint_mm if self.request.erection else None)

    @property
    def is_roomy(self) -> bool:
        """Whether edge and thickness let the steel govern (4.1)."""
        return (
            self.request.edge_mm >= EDGE_PER_EMBEDMENT * self.embedment_mm
            and self.request.thickness_mm >= THICKNESS_PER_EMBEDMENT * self.embedment_mm
        )

    @property
    def shear_factor(self) -> float:
        if self.is_roomy or self.request.edge_reinforced:
            return 1.0
        return edge_factor(edge_mm=self.request.edge_mm, thread_mm=self.bolt.thread_mm)

    def check(
        self,
        name: str,
        demand: float,
        capacity: float,
        unit: str,
        formula: str,
        clause: str,
        inputs: dict[str, float | str],
    ) -> Check:
        return Check(
            name=name,
            demand=round(demand, 3),
            capacity=round(capacity, 3),
            unit=unit,
            utilisation=round(demand / capacity, 3),
            passed=demand <= capacity,
            formula=formula,
            inputs={
                key: value if isinstance(value, str) else round(value, 3) for key, value in inputs.items()
            },
            source=f"{self.bolt.source}, {clause}",
        )


def condition_checks(seat: Seat) -> Iterator[Check]:
    """What the concrete must offer before any resistance of table 3 holds."""
    bolt, request, hef = seat.bolt, seat.request, seat.embedment_mm
    given: dict[str, float | str] = {"concrete": request.concrete}
    yield seat.check(
        "Concrete strength", LEAST_CYLINDER_MPA, seat.cylinder_mpa, "MPa", "25 ≤ f'c", "5.2.6", given
    )
    given = {"hef_mm": hef}
    if bolt.length == "long":
        yield seat.check("Base thickness", hef, request.thickness_mm, "mm", "hef ≤ h", "5.2.2", given)
        least_mm, given = bolt.thread_mm / 2 + LEAST_COVER_MM, {"M": bolt.thread_mm}
        formula = "M/2 + 20 ≤ C (our least cover; local rules may ask for more)"
        yield seat.check("Edge distance", least_mm, request.edge_mm, "mm", formula, "5.2.4", given)
        return
    least_mm = THICKNESS_PER_EMBEDMENT * hef
    yield seat.check("Base thickness", least_mm, request.thickness_mm, "mm", "2.25·hef ≤ h", "5.2.5", given)
    # The manual gives a least edge distance with a reinforced cone for HPM alone.
    if request.cone_reinforced and bolt.family == "HPM":
        least_mm, formula, given = (
            REINFORCED_EDGE_PER_THREAD * bolt.thread_mm,
            "3.1·M ≤ C",
            {"M": bolt.thread_mm},
        )
    else:
        least_mm, formula = EDGE_PER_EMBEDMENT * hef, "1.5·hef ≤ C"
    yield seat.check("Edge distance", least_mm, request.edge_mm, "mm", formula, "5.2.5", given)


def resistance_checks(seat: Seat, *, axial_kn: float, shear_kn: float, when: str = "") -> Iterator[Check]:
    """4.2. Its sum is waived where either share is under 0.2, and then cannot pass 1.2 anyway."""
    code, kc, ke = seat.request.code, seat.concrete_factor, seat.shear_factor
    steel_axial_kn, steel_shear_kn = seat.bolt.tension_kn(code), seat.bolt.shear_kn(code)
    nr, vr, table = kc * steel_axial_kn, kc * ke * steel_shear_kn, f"table 3 ({CODE_NAMES[code]})"
    given: dict[str, float | str]
    if axial_kn:
        given = {"Ns_kn": steel_axial_kn, "kc": kc}
        yield seat.check(f"Axial force{when}", axial_kn, nr, "kN", "Nf ≤ kc·Ns", f"4.2.1, {table}", given)
    if shear_kn:
        given = {"Vs_kn": steel_shear_kn, "kc": kc, "ke": ke}
        formula = "Vf ≤ kc·ke·Vs" + ("; ke = (C/10M)²" if ke < 1 else "")
        yield seat.check(f"Shear{when}", shear_kn, vr, "kN", formula, f"4.2.2, 5.2.6, {table}", given)
    if axial_kn > 0.2 * nr and shear_kn > 0.2 * vr:
        given = {"Nf_kn": axial_kn, "Nr_kn": nr, "Vf_kn": shear_kn, "Vr_kn": vr}
        shares, formula = axial_kn / nr + shear_kn / vr, "Nf/Nr + Vf/Vr ≤ 1.2"
        yield seat.check(f"Interaction{when}", shares, INTERACTION_LIMIT, "", formula, "4.2.3", given)
