"""python -m tests.simulation [--days N] [--seed N] [--database URL]"""

import argparse
import sys
import tempfile
import time

from services.plant.wiring import open_plant
from tests.simulation.report import report
from tests.simulation.world import World
from tests.support.fixtures import Clock

parser = argparse.ArgumentParser(description="Simulate a plant, and check each decision of the gate.")
parser.add_argument("--days", type=float, default=14)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--database", help="an empty database; by default a temporary SQLite file")
options = parser.parse_args()

with tempfile.TemporaryDirectory() as folder:
    clock = Clock()
    plant = open_plant(options.database or f"sqlite:///{folder}/liftgate.db", upgrade=True, clock=clock)
    world = World(plant, clock, options.seed)
    while world.days < options.days:
        world.step()
    faults = world.all_faults()

print(
    f"Seed {options.seed}, {world.days:.0f} simulated days, {time.process_time():.0f} s of processor time\n"
)
print(*report(world), *faults[:50], sep="\n")
sys.exit(bool(faults))
