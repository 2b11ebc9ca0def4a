"""Making mistakes in a pour, and putting them right. `pour` is what the fixture `cast` gives."""

from services.plant.curing.back_fill import plan_back_fill, write_back_fill
from tests.support.curing import log

WHY = {"reason": "Checked on the bed"}


def doubts(pour, **query):
    return pour.scene.get("doubts", **{"pour": pour.id, "open": True} | query)["items"]


def kinds(pour):
    return [doubt["kind"] for doubt in pour.view["doubts"]]


def strength(pour):
    return round(pour.view["safe_cube_mpa"] or 0, 2)


def confirm(pour):
    return [pour.scene.post(f"/doubts/{doubt['id']}/confirm", WHY, 200) for doubt in doubts(pour)]


def correct(pour, status=200, **right):
    return pour.post("correct", WHY | right, status)


def as_on_pages(scene):
    scene.api.put("/settings/doubts", json={"programs_as_pages": True}).raise_for_status()


def wobbling(hours, celsius=20.0):
    """A reading every ten minutes, never the same twice running, and `celsius` on average."""
    return [celsius + (0.1 if n % 2 else -0.1) for n in range(round(hours * 6) + 1)]


def upload(pour, temperatures, *, start=None, minutes=10):
    plant, file = pour.scene.plant, log(temperatures, start=start or pour.cast_at, minutes=minutes)
    with plant.reading() as tx:
        plan = plan_back_fill(tx, pour.id, {pour.sensors[0]: file})
    return write_back_fill(plant, plan)
