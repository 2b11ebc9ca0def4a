"""The office orders and revises, and a worker designs."""

from domain.elements.order import Order
from services.plant.lifts.evidence import design_of
from services.plant.orders.intake import submit_order
from services.plant.orders.pieces import pieces_of
from services.store.tables.orders import Piece as PieceRow
from tests.simulation.checker.pieces import Needs, Piece
from tests.support.jobs import run_due_jobs
from tests.support.scenes import BEAM

DEMANDS_MPA = (15, 18, 21)


def _line(type, concrete, size_mm, system, **more):
    size = dict(zip(("length_mm", "width_mm", "thickness_mm"), size_mm, strict=True))
    return {"mark": f"{type}-1", "type": type, "concrete": concrete, "systems": [system], **size, **more}


PRODUCTS = (
    BEAM,
    _line("wall", "C30/37", (3600, 2700, 150), "jenka", tilting_table=True),
    _line("slab", "C35/45", (4000, 2000, 220), "terwa-sa-b"),
    _line("wall", "C30/37", (3600, 2700, 180), "jenka"),
    _line("column", "C35/45", (3000, 400, 400), "tr-94"),
)


class Office:
    def __init__(self, world):
        self.world = world
        world.every(0.4, self.worker_runs)
        world.every(5, self.revise)

    def order(self):
        world, number = self.world, self.world.counts["pieces ordered"]
        line = PRODUCTS[number % len(PRODUCTS)] | {"min_cube_mpa": world.pick([15, 15, *DEMANDS_MPA])}
        piece = Piece(f"PO-{number}", line)
        if piece.is_weighed_beam:
            line["weight_kn"] = round(world.random.uniform(16, 21), 1)
        self.submit(piece)
        piece.id = world.read(pieces_of, piece.order)[0].id
        world.pieces.append(piece)
        world.counts["pieces ordered"] += 1
        return piece

    def submit(self, piece):
        piece.revision, piece.awaits_design = piece.revision + 1, True
        self.world.do(submit_order, Order(id=piece.order, revision=piece.revision, lines=[piece.line]))

    def change_demand(self, piece):
        others = (mpa for mpa in DEMANDS_MPA if mpa != piece.line["min_cube_mpa"])
        piece.line["min_cube_mpa"] = self.world.pick(others)

    def revise(self):
        world = self.world
        free = [one for one in world.pieces if not one.in_hand and not world.mistakes.bearing_on(one)]
        if piece := world.pick(free + 3 * [one for one in free if one.is_weighed_beam]):
            if piece.is_weighed_beam:
                weight_kn = piece.line["weight_kn"] + world.random.uniform(0.2, 2)
                piece.line["weight_kn"] = round(16 + (weight_kn - 16) % 5, 1)
            self.change_demand(piece)
            self.submit(piece)
            world.counts["revisions"] += 1

    def worker_runs(self):
        run_due_jobs(self.world.plant)
        for piece in [piece for piece in self.world.pieces if piece.awaits_design]:
            piece.awaits_design = False
            if piece.pour is None or not piece.is_weighed_beam:
                piece.sheet = self.world.read(sheet_of, piece.id)
            elif not piece.anchors_pass():
                piece.held = True


def sheet_of(tx, piece_id):
    design = design_of(tx, tx.db.get(PieceRow, piece_id))
    return {
        name: Needs(
            cube_mpa=stage.required_cube_mpa,
            b0=stage.needs_b0,
            coupling=stage.device_need.coupling,
            count=stage.device_count,
            leg_kn=stage.device_need.axial_kn,
            sideways_kn=stage.device_need.lateral_kn or 0,
            whole_kn=stage.hook_kn,
            equalised=design.rigging != "slings",
            equipment=tuple(stage.equipment_allowed),
            tilting_table=stage.tilting_table,
        )
        for name, stage in design.stages.items()
    }
