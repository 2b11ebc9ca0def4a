"""Operators go to a piece as soon as the board or the checker calls it ready, and now and then to any."""

from datetime import timedelta

from sqlmodel import col, select

from domain.gate.evidence import LiftRequest
from services.plant.lifts.lifecycle import close_lift, request_lift
from services.store.tables.orders import Piece as PieceRow
from tests.simulation.checker.grounds import Asked
from tests.simulation.checker.pieces import DYNAMIC_FACTOR, STAGES

LASTS = timedelta(minutes=15)


class Operators:
    def __init__(self, world):
        self.world = world
        world.every(0.5, self.walk_round, needs_clock=False)

    def walk_round(self):
        world = self.world
        designed = [piece for piece in world.pieces if piece.sheet]
        ids = col(PieceRow.id).in_([piece.id for piece in designed])
        query = select(PieceRow.id).where(ids, PieceRow.readiness == "ready")
        green = world.read(lambda tx: set(tx.db.exec(query)))
        for piece in designed:
            if piece.id in green:
                share = 0.3 if piece.done else 0.9
            else:
                share = 0.5 if self.should_be_ready(piece) else 0.02
            if world.chance(share):
                self.ask(piece, **(self.slip(piece) if world.chance(0.3) else {}))

    def should_be_ready(self, piece):
        needs, pour = piece.needs(piece.next_stage), piece.pour
        if not pour or piece.held or pour.held or self.world.mistakes.bearing_on(piece):
            return False
        return pour.safe_mpa(self.world.now, b0=needs.b0) >= needs.cube_mpa

    def slip(self, piece):
        world, store = self.world, self.world.maintenance
        sound = store.at_anchors(piece.needs(piece.next_stage))
        return world.pick(
            [
                {"devices": [*sound[1:], world.pick([*store.devices, "unknown"])]},
                {"devices": [*sound[1:], *sound[-1:]]},
                {"rig": world.pick([*store.rigs, "no-rig"])},
                {"rig": self.nearly_right_rig(sound)},
                {"rig": self.nearly_right_rig(sound)},
                {"stage": world.pick(STAGES)},
                {"sling_angle_deg": world.random.uniform(20, 40)},
                {"equipment": world.pick(DYNAMIC_FACTOR)},
                {"pre_use_check": False},
                {"tilting_table": False, "rigging": "slings"},
            ]
        )

    def nearly_right_rig(self, sound):
        """Any that has the right article at the anchors."""
        store = self.world.maintenance
        articles = {store.devices[serial].article for serial in sound}
        near = (name for name, own in store.rigs.items() if store.devices[own[0]].article in articles)
        return self.world.pick(near) or "no-rig"

    def ask(self, piece, **changes):
        """Gives the codes of the reasons to refuse."""
        world, store = self.world, self.world.maintenance
        needs = piece.needs(changes.get("stage", piece.next_stage))
        request = {
            "element": piece.id,
            "stage": piece.next_stage,
            "rigging": "equalised" if needs.equalised else "slings",
            "sling_angle_deg": 30,
            "equipment": "overhead",
            "pre_use_check": True,
            "tilting_table": needs.tilting_table,
        } | changes
        if not request.keys() & {"rig", "devices"}:
            request |= (
                {"rig": store.rig_for(needs)} if world.chance(0.6) else {"devices": store.at_anchors(needs)}
            )
        world.audit.check_open_approvals()
        serials = store.rigs.get(request["rig"], []) if "rig" in request else request["devices"]
        answer = world.do(request_lift, LiftRequest(**request))
        lift = Asked(request, piece, serials, world.now + LASTS, answer.id)
        world.counts[f"lifts {answer.status}"] += 1
        world.counts[f"lifts {answer.status} with a rig"] += "rig" in request
        if answer.status == "approved":
            world.audit.approved(lift)
            world.start(self.finish(lift), world.random.uniform(0.02, 0.27), needs_clock=False)
        else:
            world.audit.refused(lift, answer.reasons)
        return [reason["code"] for reason in answer.reasons]

    def finish(self, lift):
        yield 0
        world, piece = self.world, lift.piece
        if lift not in world.audit.open or world.now >= lift.until:
            return
        world.audit.open.remove(lift)
        mistake = world.mistakes.bearing_on(piece)
        # Nobody lifts a piece in the yard that they see in its mould.
        if (
            world.chance(0.1)
            or piece not in world.pieces
            or (lift.request["stage"] == "demould") == bool(piece.done)
        ):
            world.do(close_lift, lift.id, "cancelled")
            return
        world.do(close_lift, lift.id, "completed")
        if mistake and lift.too_weak:
            mistake.lifted_too_weak.append(piece.id)
        if not world.mistakes.tempt("completion", piece.pour, lift):
            piece.done.append(lift.request["stage"])
        if len(piece.done) == len(STAGES) or piece.done[-1:] == ["site"]:
            world.pieces.remove(piece)
            world.counts["pieces delivered"] += 1
