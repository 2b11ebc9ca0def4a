"""Maintenance buys, inspects and quarantines devices, and makes up, changes and retires rigs."""

from datetime import timedelta

from services.plant.devices.articles import form_of
from services.plant.devices.history import Note, take_out_of_service
from services.plant.devices.inspections import NewInspection, inspect_device
from services.plant.devices.register import NewDevice, register_device
from services.plant.lifts.rigs import NewRig, RigMembers, change_rig, make_rig, retire_rig
from tests.simulation.checker.gear import AT_ANCHORS, OVER_ALL_LEGS, SLINGS, Device, gear_grounds

CAPACITIES_KN = (10, 15, 20, 31.5, 45, 80)
RATED_ONE_BY_ONE = ("HOOK", *SLINGS, *OVER_ALL_LEGS)


class Maintenance:
    def __init__(self, world):
        self.world, self.devices, self.rigs = world, {}, {}
        world.every(1.5, self.look_at_a_device)
        world.every(6, self.alter_a_rig)

    def kinds(self):
        """Each article in each rating, as devices without a serial."""
        threaded = [Device("", name, None if "Terwa" in name else "Rd") for name in AT_ANCHORS]
        return threaded + [Device("", name, None, kn) for name in RATED_ONE_BY_ONE for kn in CAPACITIES_KN]

    def buy(self, kind):
        device = Device(f"D{len(self.devices)}", kind.article, kind.thread, kind.capacity_kn)
        marking = {key: getattr(device, key) for key in ("serial", "article", "thread", "capacity_kn")}
        self.world.do(register_device, NewDevice(**{key: value for key, value in marking.items() if value}))
        self.devices[device.serial] = device
        return device

    def send_inspection(self, device, at=None, **found):
        measures = self.world.read(form_of, device.article).measures
        as_new = {
            one.name: one.at_most if one.name == "link_length_mm" else one.at_least or 0 for one in measures
        }
        inspection = NewInspection(findings=as_new | {"defects": []} | found, inspected_at=at)
        self.world.do(inspect_device, device.serial, inspection)
        self.world.counts["inspections"] += 1

    def inspect(self, device, *, days_ago=0, **found):
        at = self.world.now - timedelta(days=days_ago)
        self.send_inspection(device, at, **found)
        device.passed_at = max(at, device.passed_at or at)
        device.discarded |= found.get("broken_wires", 0) > (8 if device.article == "TLL30" else 2)

    def quarantine(self, device):
        self.world.do(take_out_of_service, device.serial, "quarantined", Note(reason="Dropped"))
        device.quarantined_at = self.world.now

    def look_at_a_device(self):
        world = self.world
        in_use = [self.devices.get(serial) for lift in world.audit.open for serial in lift.serials]
        if not (device := world.pick(in_use if in_use and world.chance(0.7) else self.devices.values())):
            return
        if world.chance(0.15):
            thread = "M" if device.thread and world.chance(0.5) else device.thread
            device = self.buy(Device("", device.article, thread, device.capacity_kn))
        if world.chance(0.25):
            self.quarantine(device)
        elif world.chance(0.9):
            found = {"broken_wires": world.pick([0, 0, 0, 1, 2, 3])} if "TLL" in device.article else {}
            self.inspect(device, days_ago=world.pick([0, 0, 0, 30, 364, 400]), **found)

    def fetch(self, count, wanted):
        """Sound and free devices, which are bought if the store has too few."""
        world, busy = self.world, {serial for lift in self.world.audit.open for serial in lift.serials}
        found = [
            one
            for one in self.devices.values()
            if wanted(one) and one.is_usable(world.now) and one.serial not in busy
        ]
        # None is on sale for a beam that a revision has made too heavy for its anchors.
        on_sale = [] if world.clock_error else list(filter(wanted, self.kinds()))
        while len(found) < count and on_sale:
            found.append(self.buy(world.pick(on_sale)))
            self.inspect(found[-1])
        return [one.serial for one in world.random.sample(found, min(count, len(found)))]

    def at_anchors(self, needs):
        return self.fetch(needs.count, lambda one: one.fits_anchor(needs))

    def rig_for(self, needs):
        world, busy = self.world, {serial for lift in self.world.audit.open for serial in lift.serials}
        for name, serials in self.rigs.items():
            members = [self.devices[serial] for serial in serials]
            if busy.isdisjoint(serials) and all(
                gear_grounds(members, needs, world.now, as_rig=True).values()
            ):
                return name
        if world.clock_error:
            return world.pick(self.rigs) or "no-rig"
        serials = self.at_anchors(needs) + self.fetch(2, lambda d: d.article in SLINGS and d.suits_rig(needs))
        if needs.equalised or world.chance(0.3):
            serials += self.fetch(1, lambda one: one.article == "SPREADER" and one.suits_rig(needs))
        world.counts["rigs made"] += 1
        self.rigs[name := f"RIG-{world.counts['rigs made']}"] = serials
        world.do(make_rig, NewRig(id=name, devices=serials))
        return name

    def alter_a_rig(self):
        """One member is swapped for anything of its sort, or is taken off. An old rig is taken apart."""
        world = self.world
        in_use = [lift.request["rig"] for lift in world.audit.open if "rig" in lift.request]
        if not (name := world.pick(in_use or self.rigs)) or name not in self.rigs:
            return
        serials = list(self.rigs[name])
        if len(serials) < 3 or world.chance(0.2):
            world.do(retire_rig, name)
            del self.rigs[name]
        else:
            gone = self.devices[serials.pop(world.random.randrange(len(serials)))]
            if sort := next((one for one in (SLINGS, OVER_ALL_LEGS) if gone.article in one), None):
                new = self.buy(Device("", world.pick(sort), None, world.pick(CAPACITIES_KN)))
                self.inspect(new)
                serials.append(new.serial)
            world.do(change_rig, name, RigMembers(devices=serials))
            self.rigs[name] = serials
        world.counts["rigs altered"] += 1
