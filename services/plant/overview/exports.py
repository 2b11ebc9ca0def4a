"""Pieces, pours and lifts as tables for a spreadsheet, filtered like their lists. Times are the plant's."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple, TypeVar

from sqlalchemy import and_
from sqlalchemy import select as select_columns
from sqlmodel import col, select

from domain.errors import TooLarge
from domain.rounding import rounded_down, rounded_up
from services.formats.table.writer import Value
from services.plant.beds.planning import plan_of
from services.plant.core.batches import batches
from services.plant.core.labels import plant_ids
from services.plant.core.paging import Page, Paging
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.lifts.pieces import PieceQuery, list_pieces
from services.plant.lifts.views import LiftQuery, list_lifts
from services.plant.overview.pour_views import PourQuery, list_pours
from services.plant.overview.standings import count_pieces
from services.store.tables.beds import LinePlan, PourPlan
from services.store.tables.curing import Pour
from services.store.tables.lifts import Lift, LiftDevice
from services.store.tables.orders import DesignRow, OrderRow, Piece

MOST_ROWS = 20_000

Item = TypeVar("Item")
Wanted = TypeVar("Wanted", bound=Paging)


class Export(NamedTuple):
    headings: list[str]
    rows: list[list[Value]]
    name: str


def export_pieces(tx: Tx, wanted: PieceQuery) -> Export:
    ids = [piece.id for piece in _all(tx, list_pieces, wanted)]
    weight, own_ids = col(DesignRow.design)["weight_kn"].as_float(), plant_ids(tx, ids)
    query = (
        select_columns(
            Piece, LinePlan, col(OrderRow.project), col(Pour.cast_at), col(PourPlan.bed_id), weight
        )
        .join(OrderRow, col(OrderRow.id) == Piece.order_id)
        .outerjoin(LinePlan, and_(col(LinePlan.order_id) == Piece.order_id, col(LinePlan.mark) == Piece.mark))
        .outerjoin(Pour, col(Pour.id) == Piece.pour_id)
        .outerjoin(PourPlan, col(PourPlan.pour_id) == Piece.pour_id)
        .outerjoin(DesignRow, col(DesignRow.id) == Piece.design_id)
        .order_by(col(Piece.number).desc())
    )
    rows: list[dict[str, Value | datetime]] = [
        {
            "Piece": piece.id,
            "Plant's id": own_ids.get(piece.id),
            "Mark": piece.mark,
            "Order": piece.order_id,
            "Project": project,
            "Drawing": plan and plan.drawing,
            "Weight (kN)": weight_kn and rounded_up(weight_kn, 1),
            "Status": piece.readiness,
            "Next lift": piece.next_stage,
            "Planned cast date": plan and plan.cast_date,
            "Planned bed": plan and plan.bed,
            "Pour": piece.pour_id,
            "Bed": bed,
            "Cast": cast_at,
            "Demoulded": piece.demoulded_at,
            "Load": piece.load_id,
            "Dispatched": piece.dispatched_at,
            "Scrapped": piece.scrapped_at,
            "Notes": plan and "; ".join(f"{heading}: {text}" for heading, text in plan.notes.items()),
        }
        for some in batches(ids)
        for piece, plan, project, cast_at, bed, weight_kn in tx.db.execute(
            query.where(col(Piece.id).in_(some))
        )
    ]
    return _table(tx, "Pieces", rows)


def export_pours(tx: Tx, wanted: PourQuery) -> Export:
    rows: list[dict[str, Value | datetime]] = []
    for pours in batches(_all(tx, list_pours, wanted)):
        counts = count_pieces(tx, "pour", [pour.id for pour in pours])
        rows += [
            {
                "Pour": pour.id,
                "Bed": plan_of(tx, pour.id).bed,
                "Mix": pour.mix,
                "Calibration version": pour.mix_version,
                "Cast": pour.cast_at,
                "Strip by": plan_of(tx, pour.id).strip_by,
                "Pieces": counts[pour.id].total(),
                "Safe cube strength (MPa)": pour.safe_cube_mpa and rounded_down(pour.safe_cube_mpa, 1),
                "Shown by": pour.source,
            }
            for pour in pours
        ]
    return _table(tx, "Pours", rows)


def export_lifts(tx: Tx, wanted: LiftQuery) -> Export:
    rows: list[dict[str, Value | datetime]] = []
    for lifts in batches(_all(tx, list_lifts, wanted)):
        ids = [lift.id for lift in lifts]
        pieces = dict(tx.db.exec(select(Lift.id, Piece).join(Piece).where(col(Lift.id).in_(ids))).all())
        used: dict[str, list[str]] = {}
        for device in tx.db.exec(select(LiftDevice).where(col(LiftDevice.lift_id).in_(ids))):
            used.setdefault(device.lift_id, []).append(device.serial)
        rows += [
            {
                "Lift": lift.id,
                "Piece": lift.element,
                "Mark": pieces[lift.id].mark,
                "Order": pieces[lift.id].order_id,
                "Stage": lift.stage,
                "Status": lift.status,
                "Asked for": lift.decided_at,
                "Asked by": lift.requested_by,
                "Closed": lift.closed_at,
                "Closed by": lift.closed_by,
                "Devices": ", ".join(sorted(used.get(lift.id) or lift.request.devices)),
                "Reasons": " ".join(reason.message for reason in lift.reasons),
            }
            for lift in lifts
        ]
    return _table(tx, "Lifts", rows)


def _all(tx: Tx, listing: Callable[[Tx, Wanted], Page[Item]], wanted: Wanted) -> list[Item]:
    items: list[Item] = []
    cursor: str | None = ""
    while cursor is not None:
        page = listing(tx, wanted.model_copy(update={"cursor": cursor, "limit": 500}))
        items, cursor = items + page.items, page.next
        if len(items) > MOST_ROWS:
            raise TooLarge(f"a file may have {MOST_ROWS:,} rows at most: choose fewer days")
    return items


def _table(tx: Tx, name: str, rows: Sequence[dict[str, Value | datetime]]) -> Export:
    zone = PLANT.read(tx).zone

    def cell(value: Value) -> Value:
        return value.astimezone(zone).isoformat(" ", "minutes") if isinstance(value, datetime) else value

    headings = list(rows[0]) if rows else [f"No {name.lower()} match"]
    return Export(headings, [list(map(cell, row.values())) for row in rows], name)
