"""A plant of a given size. Its history, yard and register grow with the size; its shop floor does not."""

import os
from datetime import UTC, datetime, timedelta

from sqlalchemy import text

from benchmarks.figures import wait_for
from benchmarks.large_plant.copies import Original
from benchmarks.large_plant.yard import fill_yard
from benchmarks.pours import PIECES_A_POUR, READINGS_A_POUR, cured_pieces
from benchmarks.stacks import Site
from services.plant.beds.planning import Plan, change_plan
from services.plant.beds.register import NewBed, register_bed
from services.plant.core.batches import batches
from services.plant.core.events import newest_sequence
from services.plant.devices.inspections import NewInspection, inspect_device
from services.plant.devices.register import NewDevices, register_devices
from services.plant.streams.events import EVENTS
from services.runtime.streams import connect
from tests.support.scenes import SOUND_LOOP

READY, CURING, BEDS = 200, 200, 30
IN_THE_YARD, DISTINCT = 0.08, 0.02
"""Of all pieces: demoulded and waiting to leave, as copies of one beam or each with a design of its own."""
_LOOPS = ("TLL12", "TLL16", "TLL18", "TLL20", "TLL24")


def fill(site: Site, pieces: int, devices: int) -> tuple[list[str], list[str]]:
    """Gives the pieces that are ready to demould, and those that are curing."""
    _register_loops(site, devices)
    copies = pieces // PIECES_A_POUR
    in_yard = round(copies * IN_THE_YARD)
    for stages, count in ((("demould", "site"), copies - in_yard), (("demould",), in_yard)):
        original = Original(site.plant, _lifted_pieces(site, stages))
        for some in batches(range(count), 200):
            original.copy(len(some))
    fill_yard(site, round(pieces * DISTINCT))
    floor = cured_pieces(site, READY), cured_pieces(site, CURING, readings=200)
    _put_on_beds(site, *floor)
    _settle(site)
    with site.plant.database.reader.connect() as connection:
        readings = pieces * READINGS_A_POUR // PIECES_A_POUR
        for table, least in (("pieces", pieces), ("readings", readings), ("devices", devices)):
            assert connection.scalar(text(f"SELECT count(*) FROM {table}")) >= least
    return floor


def _put_on_beds(site: Site, ready: list[str], curing: list[str]) -> None:
    """Half the beds hold a pour that is ready, and half one that is curing."""
    strip_by = datetime.now(UTC) + timedelta(hours=12)
    firsts = [piece for pieces in (ready, curing) for piece in pieces[::PIECES_A_POUR][: BEDS // 2]]
    with site.plant.transaction() as tx:
        for number, piece in enumerate(firsts, 1):
            bed = register_bed(tx, NewBed(id=f"Bed {number}"))
            change_plan(tx, f"pour-{piece}", Plan(bed=bed.id, strip_by=strip_by))


def _lifted_pieces(site: Site, stages: tuple[str, ...]) -> list[str]:
    scene, pieces = site.scene, cured_pieces(site, PIECES_A_POUR)
    for stage in stages:
        request = scene.lift_request(pieces[0], stage)
        for piece in pieces:
            lift = scene.post("/lifts", request | {"element": piece})
            scene.post(f"/lifts/{lift['id']}/complete", status=200)
    pour = scene.get("elements", pieces[0])["pour"]
    for sensor in scene.get("pours", pour)["sensors"]:
        scene.post(f"/pours/{pour}/sensors/{sensor['id']}/take-off", {}, 200)
    return pieces


def _register_loops(site: Site, count: int) -> None:
    """Inspected on days all through the last year, so that some are due."""
    for index, numbers in enumerate(batches(range(count), 100)):
        serials = [f"loop-{number:04d}" for number in numbers]
        with site.plant.transaction() as tx:
            register_devices(tx, NewDevices(article=_LOOPS[index % len(_LOOPS)], serials=serials))
            for number, serial in zip(numbers, serials, strict=True):
                at = datetime.now(UTC) - timedelta(days=number % 360)
                inspect_device(tx, serial, NewInspection(findings=SOUND_LOOP, inspected_at=at))


def _settle(site: Site) -> None:
    """Gets over with what a real plant has done bit by bit: streaming events, vacuuming, writing to disk."""
    with connect(site.environment["LIFTGATE_REDIS_URL"]) as redis, site.plant.reading() as tx:
        newest = newest_sequence(tx)
        redis.delete(EVENTS)
        wait_for(lambda: redis.xrange(EVENTS, f"{newest}-0", count=1), every_s=0.2)
    if site.plant.database.file is None:
        with site.plant.database.writer.connect() as connection:
            connection.connection.driver_connection.autocommit = True
            connection.connection.driver_connection.execute("VACUUM ANALYZE")
            connection.connection.driver_connection.execute("CHECKPOINT")
            connection.invalidate()
    os.sync()
