"""Beds with their probes, and gateways that send readings late, twice, false or never."""

import math
from datetime import UTC, datetime

from domain.curing.reading import Reading
from services.plant.curing.back_fill import plan_back_fill, write_back_fill
from services.plant.curing.readings import store_readings
from tests.simulation.checker.concrete import hall_celsius
from tests.simulation.checker.record import READ_EVERY_S

SEND_EVERY_H = 0.5


class Bed:
    def __init__(self, id, probes):
        self.id, self.pours, self.sensors = id, [], [f"{id}-{side}" for side in "ab"[:probes]]
        self.logged = {sensor: {} for sensor in self.sensors}
        """Every true reading, as the bed's logger keeps it: {Unix time: celsius}."""
        self.delivered = {sensor: {} for sensor in self.sensors}
        self.gateway = "sound"
        """Or frozen, or dead."""

    def celsius(self, sensor, at):
        """The first probe lies in the coldest place. An idle one reads the hall."""
        above_k = sum(pour.batch.above_hall_k(at) for pour in self.pours[-2:])
        return hall_celsius(at) + above_k * (1 + 0.15 * self.sensors.index(sensor))


def reading(sensor, second, celsius):
    return Reading(sensor, datetime.fromtimestamp(second, UTC), celsius)


class Gateways:
    def __init__(self, world):
        self.world, self.in_transit, self.outages, self.last_sent = world, [], {}, {}
        self.air_sensors = {}
        """How far each hangs above the hall's temperature."""
        self.next_second = math.ceil(world.now.timestamp() / READ_EVERY_S) * READ_EVERY_S
        world.start(self.story(), needs_clock=False)

    def story(self):
        while True:
            yield SEND_EVERY_H
            while self.next_second <= self.world.now.timestamp():
                self.measure(self.next_second)
                self.next_second += READ_EVERY_S
            self.deliver()

    def measure(self, second):
        at, noise = datetime.fromtimestamp(second, UTC), self.world.random.gauss
        for bed in self.world.beds:
            for sensor in bed.sensors:
                celsius = bed.logged[sensor][second] = round(bed.celsius(sensor, at) + noise(0, 0.03), 1)
                if bed.gateway == "frozen":
                    self.in_transit.append((second, reading(sensor, second, self.last_sent[sensor]), None))
                elif bed.gateway == "sound":
                    self.last_sent[sensor] = celsius
                    self.send(bed, second, reading(sensor, second, celsius))
        for sensor, above_k in self.air_sensors.items():
            celsius = round(hall_celsius(at) + above_k + noise(0, 0.3), 1)
            self.in_transit.append((second, reading(sensor, second, celsius), None))

    def send(self, bed, second, true):
        world, draw = self.world, self.world.random
        # The same draw for a whole two hours, so that outages are long enough to be gaps.
        outage = self.outages.setdefault((bed.id, second // 7200), draw.random())
        if world.chance(0.03) or outage < 0.02:
            world.counts["readings lost"] += 1
        elif world.chance(0.02):
            false = draw.choice([85.0, 0.0, -127.0, 999.0, None, math.nan, true.celsius + 35])
            self.in_transit.append((second, true._replace(celsius=false), None))
            world.counts["readings false"] += 1
        else:
            late_s = draw.uniform(0, 5 * 3600) if world.chance(0.05) or outage > 0.96 else 0
            self.in_transit.append((second + late_s, true, bed))
            world.counts["readings late"] += bool(late_s)
            if world.chance(0.05):
                self.in_transit.append((second + draw.uniform(0, 3 * 3600), true, bed))
                world.counts["readings repeated"] += 1

    def deliver(self):
        world, now = self.world, self.world.now.timestamp()
        due = [message for message in self.in_transit if message[0] <= now]
        self.in_transit = [message for message in self.in_transit if message[0] > now]
        world.random.shuffle(due)
        for _, one, true_of in due:
            if true_of:
                true_of.delivered[one.sensor][one.time.timestamp()] = one.celsius
        world.do(store_readings, [one for _, one, _ in due])
        world.counts["readings"] += len(due)
        world.laboratory.compare_tests()

    def upload(self, pour, logs):
        return write_back_fill(self.world.plant, self.world.read(plan_back_fill, pour.id, logs))

    def upload_right_file(self, pour):
        world, bed, logs = self.world, pour.bed, {}
        for sensor in pour.delivered:
            log = {t: bed.logged[sensor][t] for t in pour.times(world.now) if t in bed.logged[sensor]}
            bed.delivered[sensor] |= log
            logs[sensor] = [reading(sensor, *one) for one in log.items()]
        if any(logs.values()):
            world.sound.note("logger file", pour.id)
            self.upload(pour, logs)
        world.laboratory.compare_tests()
