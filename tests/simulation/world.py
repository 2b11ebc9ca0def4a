"""A seeded plant where things go wrong. It calls the use cases, and notes the truth for the checker."""

import math
import random
import re
from collections import Counter
from datetime import timedelta

from domain.curing.evidence import SpecimenTest
from domain.curing.mix import Mix
from domain.curing.reading import Reading
from domain.elements.order import Order
from domain.gate.evidence import LiftRequest
from services.plant.attention import holds
from services.plant.curing.pours import NewPour, register_pour
from services.plant.curing.readings import store_readings
from services.plant.curing.specimens import record_test
from services.plant.devices.history import Note, take_out_of_service
from services.plant.devices.inspections import NewInspection, inspect_device
from services.plant.devices.register import NewDevice, register_device
from services.plant.lifts.lifecycle import close_lift, request_lift
from services.plant.lifts.pieces import piece_view
from services.plant.mixes.register import register_mix
from services.plant.orders.casting import confirm_anchors
from services.plant.orders.intake import pieces_of, submit_order
from services.store.tables.lifts import Lift
from tests.simulation import checker
from tests.support.jobs import run_due_jobs
from tests.support.scenes import BEAM, MIX, SOUND_LOOP

STEP = timedelta(minutes=10)
MOULDS = 8
SLACK_MPA = 1e-4
"""The product counts maturity in millionths."""


class World:
    def __init__(self, plant, clock, seed):
        self.plant, self.clock, self.random = plant, clock, random.Random(seed)
        self.pieces, self.devices, self.open, self.in_transit, self.warmth = [], {}, {}, [], {}
        self.free_moulds, self.moulds = list(range(MOULDS)), {}
        self.counts, self.faults, self.outages = Counter(), [], {}
        self.do(register_mix, Mix(id="mix", **MIX))

    def do(self, use_case, *arguments, **options):
        with self.plant.transaction("simulation") as tx:
            return use_case(tx, *arguments, **options)

    def chance(self, share):
        return self.random.random() < share

    def step(self):
        self.clock.now += STEP
        self.sensors_report()
        weights = {
            self.order: 6, self.worker_runs: 8, self.cast: 6, self.confirm: 2, self.revise: 1, self.hold: 0.5,
            self.engineer_decides: 3, self.test_specimens: 1, self.maintain: 4, self.ask: 30, self.finish: 14,
        }  # fmt: skip
        for action in self.random.choices(list(weights), list(weights.values()), k=4):
            self.clock.advance(seconds=1)
            if action():
                self.counts[action.__name__] += 1
                self.check_open_approvals()

    def sensors_report(self):
        now = self.clock.now
        for pour in {
            piece.pour.id: piece.pour for piece in self.pieces if piece.pour and not piece.done
        }.values():
            for sensor in pour.delivered:
                for minutes in (8, 6, 4, 2, 0):
                    if (at := now - timedelta(minutes=minutes)) >= pour.cast_at:
                        self.send(pour, sensor, at)
        due = [message for message in self.in_transit if message[0] <= now]
        self.in_transit = [message for message in self.in_transit if message[0] > now]
        self.random.shuffle(due)
        for _, reading, true_of in due:
            if true_of:
                true_of.delivered[reading.sensor][reading.time.timestamp()] = reading.celsius
        self.do(store_readings, [reading for _, reading, _ in due])
        self.counts["readings"] += len(due)
        self.check_open_approvals()

    def send(self, pour, sensor, at):
        x = (at - pour.cast_at) / timedelta(hours=10)
        reading = Reading(sensor, at, round(17 + self.warmth[sensor] * (x * math.exp(1 - x)) ** 2, 2))
        # The same draw for a whole two hours, so that outages are long enough to be gaps.
        outage = self.outages.setdefault((sensor, at.timestamp() // 7200), self.random.random())
        if self.chance(0.03) or outage < 0.02:
            self.counts["readings lost"] += 1
        elif self.chance(0.02):
            false = self.random.choice([85.0, 0.0, -127.0, 999.0, None, math.nan, reading.celsius + 35])
            self.in_transit.append((at, reading._replace(celsius=false), None))
            self.counts["readings false"] += 1
        else:
            late = (
                timedelta(hours=self.random.uniform(0, 5))
                if self.chance(0.05) or outage > 0.96
                else timedelta()
            )
            self.in_transit.append((at + late, reading, pour))
            self.counts["readings late"] += bool(late)
            if self.chance(0.05):
                self.in_transit.append((at + timedelta(hours=self.random.uniform(0, 3)), reading, pour))
                self.counts["readings repeated"] += 1

    def pick(self, wanted=lambda piece: True):
        return self.random.choice([piece for piece in self.pieces if wanted(piece)] or [None])

    def submit(self, piece):
        line = BEAM | {"weight_kn": piece.weight_kn, "min_cube_mpa": piece.min_cube_mpa}
        self.do(submit_order, Order(id=piece.order, revision=piece.revision, lines=[line]))
        piece.awaits_design = True

    def order(self):
        if len(self.pieces) >= MOULDS + 4:
            return False
        weight_kn, demand = round(self.random.uniform(16, 21), 1), self.random.choice([15, 15, 18, 21])
        piece = checker.Piece("", f"PO-{self.counts['order']}", weight_kn, demand)
        self.submit(piece)
        piece.id = self.do(pieces_of, piece.order)[0].id
        self.pieces.append(piece)
        return True

    def revise(self):
        if piece := self.pick():
            piece.revision += 1
            piece.weight_kn = round(16 + (piece.weight_kn + self.random.uniform(0.2, 2) - 16) % 5, 1)
            piece.min_cube_mpa = self.random.choice(
                [one for one in (15, 18, 21) if one != piece.min_cube_mpa]
            )
            self.submit(piece)
        return piece

    def worker_runs(self):
        run_due_jobs(self.plant)
        waiting = [piece for piece in self.pieces if piece.awaits_design]
        for piece in waiting:
            piece.awaits_design = False
            if piece.pour is None:
                piece.size = int(re.search(r"\d+", self.do(piece_view, piece.id).design.anchor.article)[0])
            elif not piece.anchors_pass():
                piece.held = True
        return waiting

    def cast(self):
        piece = self.pick(lambda piece: piece.pour is None and not piece.awaits_design)
        if piece is None or not self.free_moulds:
            return False
        mould = self.moulds[piece.id] = self.free_moulds.pop(0)
        sensors = [f"T{mould}-{side}" for side in "ab"]
        self.warmth |= {sensor: self.random.uniform(6, 20) for sensor in sensors}
        piece.pour = checker.Pour(f"pour-{piece.id}", self.clock.now, {sensor: {} for sensor in sensors})
        piece.built_kn, piece.confirmed = piece.weight_kn, self.chance(0.8)
        pour = {"id": piece.pour.id, "mix": "mix", "cast_at": self.clock.now, "sensors": sensors}
        self.do(register_pour, NewPour(**pour, elements=[piece.id], anchors_as_designed=piece.confirmed))
        return True

    def confirm(self):
        if piece := self.pick(lambda piece: piece.pour and not piece.confirmed):
            self.do(confirm_anchors, piece.id)
            piece.confirmed = True
        return piece

    def hold(self):
        if piece := self.pick(lambda piece: piece.pour):
            held, subject = self.random.choice([(piece, "element"), (piece.pour, "pour")])
            self.do(holds.request_hold, holds.NewHold(reason="Doubt", **{subject: held.id}))
            held.held = True
        return piece

    def engineer_decides(self):
        """Ends a piece's holds, and scraps it if its anchors no longer pass."""
        if piece := self.pick(lambda piece: piece.pour and (piece.held or piece.pour.held)):
            for hold in self.do(holds.open_holds, piece_id=piece.id, pour_id=piece.pour.id):
                self.do(holds.end_hold, hold.id, holds.HoldEnding(reason="Judged"))
            piece.held = piece.pour.held = False
            if not piece.anchors_pass() and self.chance(0.9):
                self.leave(piece, "pieces scrapped")
        return piece or self.scrap_forgotten()

    def scrap_forgotten(self):
        if piece := self.pick(
            lambda piece: piece.pour and not piece.awaits_design and not piece.anchors_pass()
        ):
            self.leave(piece, "pieces scrapped")

    def test_specimens(self):
        """An honest test is above what the sensors will show for its time; a bad batch gives 2 MPa."""
        piece = self.pick(lambda piece: piece.pour and piece.pour.curve_mpa() > 8)
        if piece is None:
            return False
        pour, hours = piece.pour, (self.clock.now - piece.pour.cast_at) / timedelta(hours=1)
        pour.test_mpa = 2.0 if self.chance(0.15) else round(min(50, hours * 1.5), 1)
        if pour.test_mpa == 2:
            pour.contradicted = pour.held = True
        results = (pour.test_mpa + 3, pour.test_mpa)
        self.do(
            record_test, pour.id, SpecimenTest(tested_at=self.clock.now, basis="cube", results_mpa=results)
        )
        return True

    def maintain(self):
        now, kept = self.clock.now, list(self.devices.values())[-30:]
        if len(kept) < 12 or self.chance(0.15):
            size, thread = self.random.choice([18, 18, 20, 20, 24]), "M" if self.chance(0.1) else "Rd"
            device = self.devices[f"D{len(self.devices)}"] = checker.Device(
                f"D{len(self.devices)}", size, thread
            )
            self.do(register_device, NewDevice(serial=device.serial, article=f"TLL{size}", thread=thread))
        else:
            device = self.random.choice(kept)
        if self.chance(0.15):
            self.do(take_out_of_service, device.serial, "quarantined", Note(reason="Doubt"))
            device.quarantined_at = now
        elif self.chance(0.9):
            at = now - timedelta(days=self.random.choice([0, 0, 0, 30, 364, 400]))
            wires = self.random.choice([0] * 12 + [1, 2, 3])
            findings = SOUND_LOOP | {"broken_wires": wires}
            self.do(inspect_device, device.serial, NewInspection(findings=findings, inspected_at=at))
            device.discarded |= wires > 2
            device.passed_at = max(at, device.passed_at or at)
        return True

    def ask(self):
        piece = (
            self.pick(lambda piece: piece.pour and piece.pour.safe_mpa() > 13)
            if self.chance(0.85)
            else self.pick()
        )
        if piece is None:
            return False
        kept = list(self.devices.values())[-30:]
        suited = [
            one
            for one in kept
            if (one.size, one.thread) == (piece.size, "Rd") and one.is_usable(self.clock.now)
        ]
        serials = [one.serial for one in self.random.sample(suited, min(2, len(suited)))]
        anything = [one.serial for one in kept] + ["unknown"]
        request = {
            "element": piece.id,
            "stage": ["demould", "yard", "site"][len(piece.done)],
            "devices": serials,
        }
        request |= {
            "rigging": "slings",
            "sling_angle_deg": 30,
            "equipment": "overhead",
            "pre_use_check": True,
        }
        slips = [
            {"devices": [*serials[:1], self.random.choice(anything)]},
            {"devices": [*serials[:1], self.random.choice(anything)]},
            {"stage": self.random.choice(["demould", "yard", "site"])},
            {"sling_angle_deg": self.random.uniform(20, 40)},
            {"equipment": self.random.choice(list(checker.DYNAMIC_FACTOR))},
            {"pre_use_check": False},
        ]
        if self.chance(0.4):
            request |= self.random.choice(slips)
        lift = self.do(request_lift, LiftRequest(**request))
        self.counts[f"lifts {lift.status}"] += 1
        if lift.status == "approved":
            self.open[lift.id] = (request, piece, self.clock.now + timedelta(minutes=15))
        elif not self.missing(request, piece, slack_mpa=-0.3):
            self.faults.append(f"{lift.id} had its grounds and was refused: {lift.reasons}")
            self.counts["wrong refusals"] += 1
        return True

    def missing(self, request, piece, slack_mpa):
        others = [other for other, _, _ in self.open.values() if other is not request]
        return checker.missing_grounds(
            request, piece, self.devices, others, self.clock.now, slack_mpa=slack_mpa
        )

    def check_open_approvals(self):
        """Goes by the stored status, so a withdrawal must have been made in the commit that called for it."""
        for lift_id, (_, _, until) in list(self.open.items()):
            with self.plant.reading() as tx:
                status = tx.db.get(Lift, lift_id).status
            if status != "approved" or self.clock.now >= until:
                del self.open[lift_id]
                self.counts["lifts withdrawn" if status == "withdrawn" else "lifts expired"] += 1
        for lift_id, (request, piece, _) in self.open.items():
            if missing := self.missing(request, piece, SLACK_MPA):
                self.faults.append(f"{lift_id} stands approved without: {missing}")
                self.counts["wrong approvals"] += 1

    def finish(self):
        if not self.open:
            return False
        lift_id, outcome = (
            self.random.choice(list(self.open)),
            "completed" if self.chance(0.85) else "cancelled",
        )
        request, piece, _ = self.open.pop(lift_id)
        self.do(close_lift, lift_id, outcome)
        if outcome == "completed":
            piece.done.append(request["stage"])
            if len(piece.done) == 3:
                self.leave(piece, "pieces delivered")
        return True

    def leave(self, piece, fate):
        self.pieces.remove(piece)
        self.free_moulds.append(self.moulds.pop(piece.id))
        self.counts[fate] += 1

    @property
    def events(self):
        return sum(count for name, count in self.counts.items() if " " not in name)
