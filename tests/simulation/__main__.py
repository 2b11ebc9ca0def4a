"""python -m tests.simulation [--events N] [--seed N] [--database URL]"""

import argparse
import sys
import tempfile

from services.plant.upkeep.verification import verify
from services.plant.wiring import open_plant
from tests.simulation.world import World
from tests.support.fixtures import Clock

parser = argparse.ArgumentParser(description="Simulate a plant, and check each decision of the gate.")
parser.add_argument("--events", type=int, default=1_000_000)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--database", help="an empty database; by default a temporary SQLite file")
options = parser.parse_args()

with tempfile.TemporaryDirectory() as folder:
    clock = Clock()
    began = clock.now
    plant = open_plant(options.database or f"sqlite:///{folder}/liftgate.db", upgrade=True, clock=clock)
    world = World(plant, clock, options.seed)
    while world.events < options.events:
        world.step()
    with plant.reading() as tx:
        faults = world.faults + verify(tx).faults

print(f"{world.events} events in {(clock.now - began).days} simulated days, seed {options.seed}")
for name in sorted({*world.counts, "wrong approvals", "wrong refusals"}):
    print(f"{world.counts[name]:>9}  {name}")
print(*faults[:50], sep="\n")
sys.exit(bool(faults))
