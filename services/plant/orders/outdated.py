"""Designs that newer rules or catalogue figures may no longer support. If not, their pieces are held.

Until such a design has been checked, its pieces are refused. A worker checks them all, and a lift request
checks its own piece first, so nobody waits for the worker.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlmodel import col, select

from domain.design.result import DESIGN_RULES_VERSION, Design
from domain.elements.order import OrderLine
from services.plant.attention.holds import place_hold
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.batches import batches
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.steps import in_steps
from services.plant.core.tx import Tx
from services.plant.orders.designer import Designer
from services.plant.orders.designs import stored_design, stored_line
from services.plant.orders.pieces import FINISHED, pieces_by_id
from services.store.tables.catalogue import CatalogueVersion
from services.store.tables.orders import Hold, Piece
from services.store.tables.rechecks import DesignCheck
from services.store.tables.record import SettingsSection

CAUSE = "catalogue"
CHECK_DESIGNS, ALL = "check_designs", "all"
AWAITING = "Its design is being checked against newer rules or figures. Try again shortly."
_WAY_OUT = "The engineer can have it checked afresh by recording its anchors."
_RULES_CHECKED = "design rules checked"


class _Due(NamedTuple):
    """The key of a `DesignCheck`."""

    design_id: str
    rules_version: int
    catalogue_version: int


def hold_due(tx: Tx, piece: Piece) -> str | None:
    """Why the piece must not be lifted on its design, if no hold says so yet. Nothing slow in a write."""
    if (due := _due(tx, piece.design_id)) is None:
        return None
    if not tx.is_snapshot and tx.db.get(DesignCheck, due) is None:
        return AWAITING
    finding = _check(tx, due).finding
    return f"{finding} {_WAY_OUT}" if finding and _is_news(tx, piece, finding) else None


def hold_if_outdated(tx: Tx, piece: Piece) -> None:
    if (due := _due(tx, piece.design_id)) is not None:
        _follow(tx, piece, _check(tx, due))


def changed_anchors(tx: Tx) -> dict[str, int]:
    """For each anchor whose figures the plant has changed, the last version of the catalogue that did."""
    key = (CatalogueVersion, version := current_catalogue(tx).version)
    if key not in tx.db.info:
        query = select(CatalogueVersion.changed_in).where(CatalogueVersion.version == version)
        tx.db.info[key] = tx.db.exec(query).first() or {}
    changed: dict[str, int] = tx.db.info[key]
    return changed


def check_designs(plant: Plant, subject: str) -> None:
    """The job. Its subject is a version of the catalogue, or `ALL` after an upgrade."""
    with plant.reading() as tx:
        query = select(Piece.id).where(col(Piece.anchors).is_not(None), ~col(Piece.cancelled))
        if subject != ALL:
            changed = [article for article, version in changed_anchors(tx).items() if version >= int(subject)]
            query = query.where(col(Piece.anchors)["article"].as_string().in_(changed))
        soonest = col(Piece.readiness).in_(FINISHED), col(Piece.pour_id).is_(None), col(Piece.number).desc()
        piece_ids = tx.db.exec(query.order_by(*soonest)).all()
    in_steps(plant, _checks(plant, piece_ids), _store)


@duty(every_s=3600)
def check_designs_after_an_upgrade(plant: Plant) -> None:
    checked = SettingsSection(name=_RULES_CHECKED, value={"version": DESIGN_RULES_VERSION})
    with plant.transaction() as tx:
        if (known := tx.db.get(SettingsSection, _RULES_CHECKED)) is None or known.value != checked.value:
            tx.db.merge(checked)
            tx.enqueue(CHECK_DESIGNS, ALL)


def _checks(plant: Plant, piece_ids: Sequence[str]) -> Iterator[tuple[str, DesignCheck]]:
    for batch in batches(piece_ids, 100):
        with plant.reading() as tx:
            designs = tx.db.exec(select(Piece.id, Piece.design_id).where(col(Piece.id).in_(batch))).all()
            checks = [(piece, _check(tx, due)) for piece, design in designs if (due := _due(tx, design))]
        yield from checks


def _store(tx: Tx, checks: Sequence[tuple[str, DesignCheck]]) -> None:
    pieces = pieces_by_id(tx, [piece_id for piece_id, _ in checks])
    for piece_id, check in checks:
        piece = pieces[piece_id]
        if _due(tx, piece.design_id) == _key(check):
            # A finished piece is refused all the same, but gets a hold only if someone asks to lift it.
            _follow(tx, piece, check, hold=piece.readiness not in FINISHED)
            if piece.readiness == "held":
                tx.touch(pieces=[piece_id])


def _follow(tx: Tx, piece: Piece, check: DesignCheck, *, hold: bool = True) -> None:
    if tx.db.get(DesignCheck, _key(check)) is None:
        tx.db.add(DesignCheck(**_key(check)._asdict(), finding=check.finding))
    if hold and check.finding and _is_news(tx, piece, check.finding):
        place_hold(tx, CAUSE, check.finding, piece_id=piece.id)


def _key(check: DesignCheck) -> _Due:
    return _Due(check.design_id, check.rules_version, check.catalogue_version)


def _due(tx: Tx, design_id: str | None) -> _Due | None:
    """The check that the design needs, unless it was made under today's rules and figures."""
    if design_id is None or (design := stored_design(tx, design_id)).anchor is None:
        return None
    current = design.rules_version >= DESIGN_RULES_VERSION
    if design.status != "designed" or (current and design.catalogue_version == current_catalogue(tx).version):
        return None
    changed_in = changed_anchors(tx).get(design.anchor.article, 0)
    if current and design.catalogue_version >= changed_in:
        return None
    return _Due(design_id, DESIGN_RULES_VERSION, changed_in)


def _check(tx: Tx, due: _Due) -> DesignCheck:
    if (known := tx.db.get(DesignCheck, due)) is not None:
        return known
    line, design = stored_line(tx, due.design_id), stored_design(tx, due.design_id)
    designer = tx.db.info.get(key := (Designer, current_catalogue(tx).version)) or tx.db.info.setdefault(
        key, Designer(tx)
    )
    return DesignCheck(
        **due._asdict(), finding=tx.work_out_one(due, lambda _: _finding(designer, line, design))
    )


def _finding(designer: Designer, line: OrderLine, design: Design) -> str | None:
    if design.anchor is None:
        return None
    again, version = designer.recheck(line, design.anchor), designer.catalogue.version
    newer = [f"version {version} of the catalogue"] * (design.catalogue_version != version)
    newer += ["this release's design rules"] * (design.rules_version < DESIGN_RULES_VERSION)
    about = f"In {' and '.join(newer)}, {design.anchor.article}"
    if again.status != "designed":
        return f"{about} no longer passes. {' '.join(again.reasons)}"
    return None if design.demands_as_much_as(again) else f"{about} needs more than the design asks for."


def _is_news(tx: Tx, piece: Piece, finding: str) -> bool:
    """A hold that an engineer has ended stays ended."""
    placed = select(Hold.id).where(
        Hold.piece_id == piece.id,
        Hold.cause == CAUSE,
        (col(Hold.reason) == finding) | col(Hold.ended_at).is_(None),
    )
    return tx.db.exec(placed).first() is None
