"""A seeded plant. Each person and gateway is a story: a generator that acts, and yields hours to wait."""

import heapq
import itertools
import random
from collections import Counter
from dataclasses import replace
from datetime import timedelta

from services.plant.curing.watch import alarm_stuck_probes, recover_from_wrong_clock
from services.plant.devices.clock import void_passes_from_the_future
from services.plant.lifts.lifecycle import end_lapsed_approvals
from services.plant.upkeep.verification import verify
from tests.simulation.audit import Audit
from tests.simulation.mistakes.chance import KINDS, Chance
from tests.simulation.people.casters import Casters
from tests.simulation.people.engineer import Engineer
from tests.simulation.people.laboratory import Laboratory
from tests.simulation.people.maintenance import Maintenance
from tests.simulation.people.office import Office
from tests.simulation.people.operators import Operators
from tests.simulation.sensors import Bed, Gateways
from tests.simulation.sound_entries import SoundEntries

BEDS = 12


class World:
    def __init__(self, plant, clock, seed, *, kinds=KINDS, beds=BEDS):
        self.clock, self.random = clock, random.Random(seed)
        self.now = self.began = clock.now
        self.clock_error = timedelta()
        self.pieces, self.counts = [], Counter()
        self._stories, self._turns = [], itertools.count()
        self.audit, self.sound = Audit(self), SoundEntries(self)

        def overheard(tx):
            plant.before_commit(tx)
            self.audit.hear(tx.events)

        self.plant = replace(plant, before_commit=overheard)
        self.beds = [Bed(f"B{n}", probes=1 if n % 3 == 0 else 2) for n in range(beds)]
        self.mistakes = Chance(self, kinds)
        self.gateways, self.office, self.laboratory = Gateways(self), Office(self), Laboratory(self)
        self.casters, self.maintenance, self.operators = Casters(self), Maintenance(self), Operators(self)
        self.engineer = Engineer(self)
        self.every(0.5, self.run_duties, needs_clock=False)

    def do(self, use_case, *arguments, **options):
        return self.plant.write(lambda tx: use_case(tx, *arguments, **options), "simulation")

    def read(self, query, *arguments, **options):
        with self.plant.reading() as tx:
            return query(tx, *arguments, **options)

    def chance(self, share):
        return self.random.random() < share

    def pick(self, things):
        return self.random.choice(list(things) or [None])

    @property
    def pours(self):
        """Those entered that still have a piece in the plant."""
        return list(dict.fromkeys(one.pour for one in self.pieces if one.pour and one.pour.entered))

    def start(self, story, after_h=0, *, needs_clock=True):
        """A story that needs the clock waits while the server's is wrong: its true times would be refused."""
        due = self.now + timedelta(seconds=round(after_h * 3600))
        heapq.heappush(self._stories, (due, next(self._turns), story, needs_clock))

    def every(self, hours, action, **options):
        def story():
            while True:
                yield hours * self.random.uniform(0.5, 1.5)
                action()

        self.start(story(), **options)

    def set_clock(self, error):
        self.clock_error, self.clock.now = error, self.now + error
        end_lapsed_approvals(self.plant)

    def run_duties(self):
        for duty in (recover_from_wrong_clock, void_passes_from_the_future, alarm_stuck_probes):
            duty(self.plant)

    def step(self):
        due, _, story, needs_clock = heapq.heappop(self._stories)
        today, self.now = self.now.date(), max(due, self.now + timedelta(seconds=1))
        self.clock.now = self.now + self.clock_error
        if self.now.date() != today:
            end_lapsed_approvals(self.plant)
        if (hours := 0.25 if needs_clock and self.clock_error else next(story, None)) is not None:
            self.start(story, hours, needs_clock=needs_clock)
        self.audit.check_open_approvals()

    @property
    def days(self):
        return (self.now - self.began) / timedelta(days=1)

    def all_faults(self):
        return self.audit.faults + self.read(verify).faults
