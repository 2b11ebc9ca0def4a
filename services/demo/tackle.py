"""The simulated plant's lifting devices."""

from datetime import timedelta

from sqlmodel import col, select

from domain.devices.criteria import inspection_form
from services.plant.core.tx import Tx
from services.plant.devices.articles import require_article
from services.plant.devices.history import Note, take_out_of_service
from services.plant.devices.inspections import NewInspection, inspect_device
from services.plant.devices.register import NewDevice, register_device
from services.plant.lifts.rigs import NewRig, find_rig, make_rig
from services.store.tables.devices import Device

CRANE = "Hall 1, simulated crane"
VISITOR = "Hall 2, tablet"

_PREFIXES = {"wire_loop": "TLL", "link_lifter": "JL", "chain_sling": "CH", "spreader": "SP"}


def add_device(
    tx: Tx, article: str, place: str, *inspected_days_ago: int, capacity_kn: float | None = None
) -> str:
    """Each inspection finds a little more wear."""
    count = len(tx.db.exec(select(Device.serial)).all())
    found = require_article(tx, article)
    prefix = _PREFIXES.get(found.kind, "CL")
    serial = register_device(
        tx, NewDevice(serial=f"{prefix}-{101 + count}", article=article, place=place, capacity_kn=capacity_kn)
    ).serial
    for times, days in enumerate(inspected_days_ago, 1):
        wear = times * (0.07 + 0.01 * (count % 5))
        findings: dict[str, float | list[str]] = {"defects": []}
        for measure in inspection_form(found).measures:
            new = {"link_length_mm": found.link_length_mm, "link_thickness_mm": found.link_thickness_mm}
            start, limit = new.get(measure.name) or 0, measure.at_most or measure.at_least or 0
            findings[measure.name] = round(start + wear * (limit - start), 1) if measure.unit else 0
        inspect_device(
            tx, serial, NewInspection(findings=findings, inspected_at=tx.now - timedelta(days=days))
        )
    return serial


def devices_at(tx: Tx, place: str, article: str, count: int) -> list[str]:
    """That many sound devices, registered if the place lacks them."""
    query = select(Device.serial).where(
        Device.place == place, Device.article == article, Device.standing == "passed"
    )
    serials = list(tx.db.exec(query.order_by(col(Device.serial)).limit(count)))
    return serials + [add_device(tx, article, place, 790, 430, 70) for _ in range(count - len(serials))]


def equip_visitor(tx: Tx, article: str, count: int) -> None:
    """Loose devices for such a lift, and a rig of them with a chain for each and a spreader."""
    at_anchors, name = devices_at(tx, VISITOR, article, count), f"Rig {count}x{article}"
    if find_rig(tx, name) is None:
        chains = [add_device(tx, "CHAIN-SLING", VISITOR, 70, capacity_kn=80) for _ in at_anchors]
        spreader = add_device(tx, "SPREADER", VISITOR, 70, capacity_kn=200)
        make_rig(tx, NewRig(id=name, devices=(*at_anchors, *chains, spreader)))


def add_troubled_devices(tx: Tx) -> None:
    """One in each state that needs a fitter, and a discard of one that has lifted, which starts a recall."""
    used = tx.db.exec(select(Device.serial).where(Device.place == CRANE).order_by(col(Device.serial))).first()
    if used is not None:
        inspect_device(tx, used, NewInspection(findings={"defects": ["no_tag", "corrosion"]}))
    add_device(tx, "TLL18", "Store", 715, 350)
    add_device(tx, "TLL24", "Store", 745, 380)
    add_device(tx, "JL20", "Store")
    dropped = add_device(tx, "TLL30", "Fitter's bench", 400, 40)
    take_out_of_service(tx, dropped, "quarantined", Note(reason="Caught under a mould side"))
