"""How long the device register takes in a large plant: python benchmarks/register.py"""

import statistics
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, date, timedelta
from typing import Any

from sqlalchemy import insert

from domain.anchors.catalogue import built_in_catalogue
from domain.design.designer import design_line
from domain.design.policy import DesignPolicy
from domain.elements.order import OrderLine
from services.formats.options import FileOptions
from services.formats.register_file import read_register
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.devices.counts import count_devices
from services.plant.devices.due import to_inspect
from services.plant.devices.exporting import register_table
from services.plant.devices.importing import import_register
from services.plant.devices.views import DeviceFilter, DeviceQuery, list_devices
from services.plant.overview.shortages import list_shortages
from services.plant.wiring import open_plant
from services.store.tables.orders import DesignRow, OrderRow, Piece

DEVICES, PIECES, DESIGNS, SHAPES = 5_000, 100_000, 5_000, 250


def register_csv(today: date) -> bytes:
    articles = [f"{kind}{size}" for kind in ("TLL", "JL") for size in (12, 14, 16, 18, 20, 24, 30, 36)]
    rows = [
        f"D-{n},{articles[n % len(articles)]},Rd,{today - timedelta(days=n % 400)}" for n in range(DEVICES)
    ]
    return "\n".join(["serial,article,thread,last passed", *rows]).encode()


def add_open_pieces(tx: Tx) -> None:
    """Real designs, written straight to the tables. No piece has been lifted, which is the worst case."""
    beam = {"mark": "B", "type": "beam", "concrete": "C30/37", "width_mm": 500, "thickness_mm": 600}
    lines = [OrderLine.model_validate(beam | {"length_mm": 2000 + 25 * n}) for n in range(SHAPES)]
    shapes = [
        design_line(line, DesignPolicy(), built_in_catalogue()).model_dump(mode="json") for line in lines
    ]
    tx.db.add(OrderRow(id="O", number=1, revision=1, project="", status="designed", received_at=tx.now))
    tx.db.flush()
    line = {
        "order_id": "O",
        "revision": 1,
        "mark": "B",
        "status": "designed",
        "line": {},
        "created_at": tx.now,
    }
    designs = [line | {"id": str(n), "position": n, "design": shapes[n % SHAPES]} for n in range(DESIGNS)]
    tx.db.connection().execute(insert(DesignRow), designs)
    pieces = [
        {"id": f"P-{n}", "number": n, "order_id": "O", "mark": "B", "design_id": str(n % DESIGNS)}
        for n in range(PIECES)
    ]
    tx.db.connection().execute(insert(Piece), pieces)


def timed(plant: Plant, name: str, query: Callable[[Tx], Any], runs: int = 5) -> None:
    """Processor time, which other work on the machine disturbs least."""
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        with plant.reading() as tx:
            query(tx)
        seconds.append(time.process_time() - start)
    print(f"{name:<40}{1000 * statistics.median(seconds):8.0f} ms")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        plant = open_plant(f"sqlite:///{folder}/liftgate.db", upgrade=True)
        file = read_register(register_csv(plant.clock().date()), FileOptions(), UTC)
        start = time.process_time()
        import_register(plant, "benchmark", file, plant.write)
        print(f"{f'import {DEVICES} devices':<40}{1000 * (time.process_time() - start):8.0f} ms")
        with plant.transaction() as tx:
            add_open_pieces(tx)
        timed(plant, "counts", count_devices)
        timed(plant, "search", lambda tx: list_devices(tx, DeviceQuery(q="d-49", status="in_service")))
        timed(plant, "what is due", lambda tx: to_inspect(tx, 100))
        timed(plant, "shortages, first call in a process", list_shortages, 1)
        timed(plant, "shortages", list_shortages)
        timed(plant, "export's rows", lambda tx: register_table(tx, DeviceFilter()), 1)
        plant.database.close()


if __name__ == "__main__":
    main()
