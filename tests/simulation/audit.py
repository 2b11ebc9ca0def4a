"""Holding each decision and each doubt of the product against what the checker knows."""

from sqlmodel import col, select

from services.store.tables.lifts import Lift
from tests.simulation.checker.grounds import is_too_weak, missing_grounds

SPARE_MPA = 0.3
"""A refusal is wrong only with this to spare: the newest reading may still be waiting to be borne out."""


class Audit:
    def __init__(self, world):
        self.world, self.faults, self.open = world, [], []
        self.doubts = {}
        """The unsettled ones by id, each with the mistake that it is about, or None."""
        self.unexplained = []
        self.bad_batches = []
        """Approvals of a batch far under its curve, which only a test can show."""
        self._committed = False

    def fault(self, text):
        self.faults.append(f"{self.world.now:%d %b %H:%M}: {text}")

    def hear(self, events):
        self._committed = True
        for event in events:
            match event.type.removeprefix("liftgate."):
                case "doubt.raised":
                    self._note_doubt(event.data)
                case "doubt.stops_lift":
                    self.doubts[int(event.subject)]["stops_lift"] = True
                case "doubt.settled":
                    self.doubts.pop(int(event.subject), None)

    def _note_doubt(self, doubt):
        standing = self.world.mistakes.standing
        mistake = next((one for one in standing if one.is_shown_by(doubt)), None)
        of_correction = any(one.being_corrected for one in standing)
        self.doubts[doubt["doubt"]] = doubt | {"mistake": mistake, "of_correction": of_correction}
        if of_correction:
            self.world.counts["doubts on corrections"] += 1
        elif mistake:
            mistake.caught = True
        else:
            self.world.sound.take(self.doubts[doubt["doubt"]])

    def missing(self, lift, slack_mpa):
        world, store = self.world, self.world.maintenance
        return missing_grounds(lift, store.devices, store.rigs, self.open, world.now, slack_mpa=slack_mpa)

    def approved(self, lift):
        world, mistake = self.world, self.world.mistakes.bearing_on(lift.piece)
        self.open.append(lift)
        lift.too_weak = is_too_weak(lift, world.now)
        if mistake and not lift.too_weak:
            mistake.other_approvals += bool(mistake.hides & set(self.missing(lift, SPARE_MPA)) - {"strength"})
        if not lift.too_weak:
            return
        pour = lift.piece.pour
        told = f"{lift.id} at {pour.batch.mpa(world.now) if pour else 0:.1f} MPa of {lift.needs.cube_mpa:g}"
        if mistake is None:
            (self.bad_batches if pour and pour.batch.quality < 0.7 else self.unexplained).append(told)
            return
        mistake.too_weak.append(told)
        if mistake.caught:
            self.fault(f"{told} was approved, though mistake {mistake.row} was seen: {mistake.detail}")

    def refused(self, lift, reasons):
        pour, codes = lift.piece.pour, {reason["code"] for reason in reasons}
        if self.world.mistakes.bearing_on(lift.piece) or self.missing(lift, -SPARE_MPA - _slack(lift)):
            return
        if codes == {"in_doubt"} and any(
            pour.id == doubt["pour"] or pour.batch.recipe.id == doubt["mix"] for doubt in self.doubts.values()
        ):
            return
        self.world.counts["wrong refusals"] += 1
        self.fault(f"{lift.id} of {lift.piece.id} in {pour.id} had its grounds and was refused: {reasons}")

    def check_open_approvals(self):
        """Goes by the stored status, so a withdrawal must have been made in the commit that called for it."""
        world, committed, self._committed = self.world, self._committed, False
        if not (self.open and committed):
            return
        query = select(Lift.id, Lift.status).where(col(Lift.id).in_([lift.id for lift in self.open]))
        statuses = world.read(lambda tx: dict(tx.db.exec(query).all()))
        for lift in list(self.open):
            if statuses[lift.id] != "approved" or world.now >= lift.until:
                self.open.remove(lift)
                world.counts["lifts withdrawn" if statuses[lift.id] == "withdrawn" else "lifts expired"] += 1
        for lift in self.open:
            mistake = world.mistakes.bearing_on(lift.piece)
            hidden = mistake.hides if mistake else ()
            if missing := [name for name in self.missing(lift, _slack(lift)) if name not in hidden]:
                world.counts["wrong approvals"] += 1
                self.fault(f"{lift.id} of {lift.piece.id} stands approved without: {missing}")


def _slack(lift):
    return lift.piece.pour.slack_mpa if lift.piece.pour else 0
