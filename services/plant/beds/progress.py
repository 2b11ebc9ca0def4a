"""How each planned pour that is still in its moulds stands against its plan.

The cost grows with the pours in their moulds, and not with the pieces in the yard or the pours before.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import bindparam, select
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.curing.evidence import usable_strength
from domain.curing.forecast import Forecast
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.plant.curing.evidence import curing_evidence, pour_and_probes, read_pours_ahead
from services.plant.curing.forecasts import ready_forecast
from services.plant.curing.stalls import why_no_forecast
from services.plant.orders.designs import stored_design
from services.store.tables.beds import PourPlan
from services.store.tables.orders import Piece

WATCHED_FROM = timedelta(hours=4)
"""A younger pour's forecast says little: its concrete has hardly begun to heat."""

_IN_MOULDS = (
    select(col(PourPlan.pour_id), col(Piece.id), col(Piece.mark), col(Piece.readiness), col(Piece.design_id))
    .join_from(Piece, PourPlan, col(PourPlan.pour_id) == Piece.pour_id)
    .where(col(Piece.readiness).in_(("curing", "ready", "held", "blocked")))
    .where(col(Piece.next_stage) == "demould")
)
_PLANS = select_rows(PourPlan).where(col(PourPlan.pour_id).in_(bindparam("pours")))


class InMould(NamedTuple):
    id: str
    mark: str
    readiness: str
    design_id: str | None


@dataclass
class Progress:
    plan: PourPlan
    cast_at: datetime
    has_probes: bool
    pieces: list[InMould]
    required_cube_mpa: float | None = None
    safe_cube_mpa: float | None = None
    short: bool = False
    """Some piece lacks the strength to leave its mould."""
    forecast: Forecast | None = None
    """For the last of them."""
    stalled: str | None = None
    """Why there is no forecast."""
    counts: Counter[str] = field(default_factory=Counter)

    pieces_ready: int = 0
    """By the stored word, and by the strength now."""

    @property
    def ready(self) -> bool:
        return not self.short and self.pieces_ready == len(self.pieces)

    def is_late(self, now: datetime) -> bool:
        if not self.short or now - self.cast_at < WATCHED_FROM:
            return False
        strip_by = self.plan.strip_by
        if self.forecast is None:
            return self.plan.had_forecast or (strip_by is not None and now > strip_by)
        return strip_by is not None and self.forecast.earliest > strip_by


def pours_in_moulds(tx: Tx, bed_id: str | None = None, *, afresh: bool = False) -> list[Progress]:
    """The oldest first. Strengths are those of now; unless `afresh`, a forecast may be half a minute old."""
    pieces: dict[str, list[InMould]] = defaultdict(list)
    query = _IN_MOULDS if bed_id is None else _IN_MOULDS.where(col(PourPlan.bed_id) == bed_id)
    for pour_id, *piece in tx.db.connection().execute(query).all():
        pieces[pour_id].append(InMould._make(piece))
    read_pours_ahead(tx, pieces)
    plans = [plan for ids in batches(pieces) for plan in tx.db.exec(_PLANS, params={"pours": ids})]
    found = [_progress(tx, plan, sorted(pieces[plan.pour_id]), afresh) for plan in plans]
    return sorted(found, key=lambda progress: progress.cast_at)


def _progress(tx: Tx, plan: PourPlan, pieces: list[InMould], afresh: bool) -> Progress:
    pour_id = plan.pour_id
    pour, probes = pour_and_probes(tx, pour_id)
    progress = Progress(plan, pour.cast_at, bool(probes), pieces)
    progress.counts.update(piece.readiness for piece in pieces)
    needs, forecasts, safest = _needs(tx, pieces), [], {}
    # A B0 strength has a margin of its own, so it may come later than a higher cube strength.
    for needs_b0, mpa in {needs_b0: mpa for mpa, needs_b0 in sorted(needs.values())}.items():
        evidence = curing_evidence(tx, pour_id, mpa, needs_b0=needs_b0)
        safe = usable_strength(evidence, required_cube_mpa=mpa, needs_b0=needs_b0).safe_cube_mpa
        short, safest[needs_b0] = safe is None or safe < mpa, safe or 0
        if short or not progress.short:
            progress.required_cube_mpa, progress.safe_cube_mpa, progress.short = mpa, safe, short
        if short:
            forecasts.append(ready_forecast(tx, pour_id, mpa, needs_b0=needs_b0, afresh=afresh))
            if forecasts[-1] is None:
                progress.stalled = why_no_forecast(tx, pour_id, mpa, needs_b0=needs_b0)
    progress.pieces_ready = sum(
        piece.readiness == "ready"
        and (need := needs.get(piece.design_id)) is not None
        and need[0] <= safest[need[1]]
        for piece in pieces
    )
    if forecasts and all(forecasts):
        progress.forecast = max(filter(None, forecasts), key=lambda forecast: forecast.earliest)
    return progress


def _needs(tx: Tx, pieces: list[InMould]) -> dict[str | None, tuple[float, bool]]:
    """By design: the strength to leave the mould, and whether that is a B0."""
    designs = {piece.design_id for piece in pieces if piece.design_id}
    stages = {design_id: stored_design(tx, design_id).stages.get("demould") for design_id in designs}
    return {id: (stage.required_cube_mpa, stage.needs_b0) for id, stage in stages.items() if stage}
