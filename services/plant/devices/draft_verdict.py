"""An inspection while it is being typed: what the criteria say so far. Nothing is stored."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from domain.devices.criteria import Form, judge
from domain.errors import BadInput, Fault
from services.plant.core.tx import Tx
from services.plant.devices.articles import form_of
from services.plant.devices.inspections import NewInspection, judgement_of
from services.plant.devices.register import require_device


@dataclass(frozen=True)
class Outlook:
    verdict: Literal["pass", "repair", "discard", "incomplete"]
    grounds: list[str] = field(default_factory=list)
    faults: tuple[Fault, ...] = ()
    """What is missing or not credible."""
    past_limit: frozenset[str] = frozenset()
    """The findings that discard the device by themselves."""
    within_limit: frozenset[str] = frozenset()


def try_inspection(tx: Tx, serial: str, inspection: NewInspection) -> Outlook:
    device = require_device(tx, serial)
    form = form_of(tx, device.article)
    past: set[str] = set()
    within: set[str] = set()
    for measure in form.measures:
        if (found := inspection.findings.get(measure.name)) is not None:
            with suppress(BadInput):
                alone = judge(Form(measures=(measure,), defects={}), {measure.name: found, "defects": []})
                (past if alone else within).add(measure.name)
    try:
        verdict, grounds = judgement_of(tx, device, form, inspection)
    except BadInput as error:
        return Outlook("incomplete", [], error.faults, frozenset(past), frozenset(within))
    return Outlook(verdict, grounds, (), frozenset(past), frozenset(within))
