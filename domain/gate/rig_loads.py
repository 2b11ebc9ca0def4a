"""Where each member of a rig hangs, and the load that it must be rated for."""

from math import isfinite

from domain.design.result import Design
from domain.devices.articles import DeviceArticle, DeviceKind
from domain.devices.matching import DeviceNeed
from domain.handling import Stage
from domain.rounding import rounded_up

EQUALISERS: tuple[DeviceKind, ...] = ("spreader", "rolling_block")
"""A rigid beam is none: it does not share the load between its legs."""

_OVER_ALL_LEGS: tuple[DeviceKind, ...] = ("spreader", "lifting_beam", "master_link")
_SLINGS: tuple[DeviceKind, ...] = ("chain_sling", "wire_sling", "webbing_sling")
_CONNECTORS: tuple[DeviceKind, ...] = ("hook", "shackle")


def at_an_anchor(article: DeviceArticle, need: DeviceNeed) -> bool:
    """A hook or shackle is part of a leg, unless the anchors take one: then any of them may be put there."""
    if article.kind in (*_CONNECTORS, *_SLINGS):
        return need.is_met_by_kind(article)
    return article.article in need.articles or article.kind not in (*_OVER_ALL_LEGS, *EQUALISERS)


def overloads(article: DeviceArticle, need: DeviceNeed, whole_lift_kn: float | None) -> str | None:
    """Why a member above the anchors is too weak. More legs than bear do not lower a leg's load."""
    leg_kn = max(need.axial_kn, need.lateral_kn or need.axial_kn)
    load_kn: float | None
    if article.kind in _OVER_ALL_LEGS:
        what, load_kn = "the whole lift", whole_lift_kn
    elif article.kind == "rolling_block":
        what, load_kn = "the load on its two legs", 2 * leg_kn
    else:
        what, load_kn = "the load on one leg", leg_kn
    if load_kn is None or not isfinite(load_kn):
        return f"{what} is not known. Ask the engineer."
    if article.axial_kn is None:
        return "its rating is not recorded."
    if article.axial_kn >= load_kn:
        return None
    return f"its rating is {article.axial_kn:g} kN and {what} is {rounded_up(load_kn):.1f} kN."


def whole_lift_kn(design: Design, stage: Stage) -> float | None:
    """The weight, and at demoulding the adhesion. Older designs have that only in their checks."""
    if (stated_kn := design.stages[stage].hook_kn) is not None:
        return stated_kn
    if design.weight_kn is None or stage != "demould":
        return design.weight_kn
    adhesions = [float(check.inputs["Fadh"]) for check in design.checks if "Fadh" in check.inputs]
    return design.weight_kn + max(adhesions) if adhesions else None
