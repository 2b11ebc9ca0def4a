"""The plant's way to the design rules, for work outside the write lock."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, NamedTuple

import structlog

from domain.design.designer import design_line_as_accepted, recheck
from domain.design.result import DESIGN_RULES_VERSION, Acceptance, Anchorage, Design
from domain.elements.order import OrderLine
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.events import canonical_json
from services.plant.core.tx import Tx
from services.plant.orders.designs import DESIGN_POLICY
from services.plant.orders.lines import piece_facts

FAILED = "Liftgate failed on this line, and its log has the cause. Change the line, or give it a design."
_INCOMPARABLE = (
    "The revised piece and the piece as it was built each demand more than the other in some lift."
)
_MOST_KEPT = 200
_HANDLING = (
    "sling_angle_deg",
    "equipment",
    "rigging",
    "tilting_table",
    "min_cube_mpa",
    "crack_free",
    "turned_on_site",
)

log = structlog.get_logger()


class Checked(NamedTuple):
    line: OrderLine
    design: Design


class Designer:
    """With the policy and catalogue of one moment. It works each distinct case out once, and never raises."""

    def __init__(self, tx: Tx) -> None:
        self.policy, self.catalogue = DESIGN_POLICY.read(tx), current_catalogue(tx)
        self._known: dict[str, Design] = {}

    def key(self, *inputs: object) -> Hashable:
        """Names a result for `Tx.work_out`."""
        return canonical_json([self.policy, self.catalogue.version, *inputs])

    def design(self, line: OrderLine, accepted: Acceptance | None = None) -> Design:
        work = partial(design_line_as_accepted, line, accepted, self.policy, self.catalogue)
        return self._once(line, accepted, work)

    def recheck(self, line: OrderLine, anchors: Anchorage) -> Design:
        return self._once(line, anchors, lambda: recheck(line, anchors, self.policy, self.catalogue))

    def check_cast(self, revised: OrderLine, built: OrderLine, anchors: dict[str, Any] | None) -> Checked:
        """The design of a cast piece, by the anchors that it holds.

        A revision may correct the data, or may describe pieces still to be made while this one is as it was
        built. So both are checked, under the new handling, and the more demanding design governs.
        """
        if anchors is None:
            return Checked(revised, self.design(revised))
        cast = Anchorage.model_validate(anchors)
        handled = built.model_copy(update={key: getattr(revised, key) for key in ("mark", *_HANDLING)})
        both = [Checked(line, self.recheck(line, cast)) for line in (revised, handled)]
        governing = [one for one in both if one.design.status != "designed"] or [
            one for one in both if all(one.design.demands_as_much_as(other.design) for other in both)
        ]
        if governing:
            return governing[0]
        return Checked(revised, self._none(revised, _INCOMPARABLE, both[0].design.weight_kn))

    def _once(
        self, line: OrderLine, anchors: Anchorage | Acceptance | None, work: Callable[[], Design]
    ) -> Design:
        facts = piece_facts(line) | {"mark": line.mark if line.given_design else None}
        key = repr((facts, line.quantity, anchors))
        if (known := self._known.get(key)) is not None:
            return known.model_copy(update={"mark": line.mark})
        try:
            design = work()
        except Exception:
            log.exception("a design failed", mark=line.mark)
            design = self._none(line, FAILED)
        if len(self._known) >= _MOST_KEPT:
            del self._known[next(iter(self._known))]
        self._known[key] = design
        return design

    def _none(self, line: OrderLine, reason: str, weight_kn: float | None = None) -> Design:
        return Design(
            mark=line.mark,
            status="needs_input",
            weight_kn=weight_kn,
            reasons=(reason,),
            catalogue_version=self.catalogue.version,
            rules_version=DESIGN_RULES_VERSION,
        )
