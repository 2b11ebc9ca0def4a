"""An inspection while it is being typed: what the criteria say so far. Nothing is stored."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from domain.devices.criteria import Form, inspection_form, judge
from domain.errors import BadInput, Fault
from services.plant.core.tx import Tx
from services.plant.devices.articles import require_article
from services.plant.devices.history import NewInspection, inspection_grounds
from services.plant.devices.register import require_device


@dataclass(frozen=True)
class Outlook:
    verdict: Literal["pass", "discard", "incomplete"]
    grounds: list[str] = field(default_factory=list)
    faults: tuple[Fault, ...] = ()
    """What is missing or not credible."""
    past_limit: frozenset[str] = frozenset()
    """The findings that discard the device by themselves."""
    within_limit: frozenset[str] = frozenset()


def try_inspection(tx: Tx, serial: str, inspection: NewInspection) -> Outlook:
    device = require_device(tx, serial)
    form = inspection_form(require_article(tx, device.article))
    past: set[str] = set()
    within: set[str] = set()
    for measure in form.measures:
        if (found := inspection.findings.get(measure.name)) is not None:
            with suppress(BadInput):
                alone = judge(Form(measures=(measure,), defects={}), {measure.name: found, "defects": []})
                (past if alone else within).add(measure.name)
    try:
        grounds = inspection_grounds(tx, device, form, inspection)
    except BadInput as error:
        return Outlook("incomplete", [], error.faults, frozenset(past), frozenset(within))
    return Outlook("discard" if grounds else "pass", grounds, (), frozenset(past), frozenset(within))
