"""An inspection while it is being typed: what the criteria say so far. Nothing is stored."""

from dataclasses import dataclass, field
from typing import Literal

from domain.devices.criteria import discard_grounds, inspection_form
from domain.errors import BadInput, Fault
from services.plant.devices.articles import require_article
from services.plant.devices.history import NewInspection, inspection_grounds
from services.plant.devices.register import require_device
from services.plant.tx import Tx


@dataclass(frozen=True)
class Outlook:
    verdict: Literal["pass", "discard", "incomplete"]
    grounds: list[str] = field(default_factory=list)
    faults: tuple[Fault, ...] = ()
    """What is missing or not credible."""
    past_limit: frozenset[str] = frozenset()
    """The measures that discard the device by themselves."""


def try_inspection(tx: Tx, serial: str, inspection: NewInspection) -> Outlook:
    device = require_device(tx, serial)
    form = inspection_form(require_article(tx, device.article))
    try:
        grounds = inspection_grounds(tx, device, form, inspection)
    except BadInput as error:
        return Outlook("incomplete", faults=error.faults)
    past_limit = {name for name, found in inspection.findings.items() if discard_grounds(form, {name: found})}
    return Outlook("discard" if grounds else "pass", grounds, past_limit=frozenset(past_limit))
