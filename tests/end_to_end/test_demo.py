from services.runtime.layout import Layout, write_private
from tests.support.processes import eventually
from tests.support.scenes import Scene
from tests.support.stack import Stack, liftgate


def test_the_demo_shows_a_plant_at_work_and_pieces_turning_ready(tmp_path):
    with Stack(tmp_path / "demo", command="demo") as demo:
        scene = Scene(demo.api())
        eventually(lambda: "is ready at" in demo.log.read_text(), 120)
        assert len(scene.get("pours")["items"]) >= 9
        assert scene.get("elements", readiness="held")["items"]
        # This pour's log stops short of its strength, so only live readings can make it ready.
        eventually(lambda: scene.get("elements", pour="SIM-03", readiness="ready")["items"], 120)
        assert scene.get("elements", pour="SIM-09", readiness="curing")["items"]
        alarms = eventually(
            lambda: [one for one in scene.get("alarms")["items"] if one["kind"] == "late"], 60
        )
        assert [alarm["pour"] for alarm in alarms] == ["SIM-08"]
        assert {"held", "late", "ready", "curing", "empty"} <= {
            bed["state"] for bed in scene.get("beds")["items"]
        }
        statuses = {device["status"] for device in scene.get("devices")["items"]}
        assert statuses == {"in_service", "due_soon", "overdue", "uninspected", "quarantined", "discarded"}
        assert scene.get("lifts", status="completed")["items"]
        assert scene.get("register", "shortages")["items"]
    assert "Traceback" not in demo.log.read_text()
    assert "holds the simulated plant" in liftgate("up", "--data", demo.data).stderr


def test_the_demo_never_touches_a_real_plants_folder(tmp_path):
    write_private(tmp_path / "up.json", Layout().model_dump_json())
    (tmp_path / "liftgate.db").write_text("real")
    assert "holds a real plant" in liftgate("demo", "--data", tmp_path).stderr
    assert (tmp_path / "liftgate.db").read_text() == "real"
