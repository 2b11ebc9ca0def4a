"""A large import is stored in short steps, and is still all or nothing. Today is 2026-06-01."""

import pytest
from sqlmodel import select

from services.plant.devices import importing, staging
from services.store.tables.devices import RegisterImport, StagedDevice
from tests.support.scenes import answer

ROWS = [f"N-{number},TLL18,,2026-05-14" for number in range(3 * staging.DEVICES_A_STEP)]


class Died(Exception):
    pass


def upload(api, *rows, **headers):
    file = "\n".join(["serial,article,status,last passed", *rows]).encode()
    return api.post("/register/import", files={"file": file}, headers=headers)


def in_service(scene):
    return scene.get("register", "counts")["by_status"]["in_service"]


def leftovers(plant):
    with plant.reading() as tx:
        return [*tx.db.exec(select(RegisterImport.id)), *tx.db.exec(select(StagedDevice.key))]


def die_at_step(monkeypatch, last):
    """No transaction of the import commits from then on, as if its process had been killed."""
    real, taken = staging.step, []

    def step(*args):
        taken.append(None)
        if len(taken) >= last:
            raise Died
        return real(*args)

    monkeypatch.setattr(staging, "step", step)


def test_no_transaction_stores_more_than_a_few_devices(api, scene, plant, monkeypatch):
    real, sizes = staging._add_new, []
    monkeypatch.setattr(staging, "_add_new", lambda tx, new: (sizes.append(len(new)), real(tx, new)))
    assert answer(upload(api, *ROWS))["added"] == in_service(scene) == len(ROWS)
    assert max(sizes) == staging.DEVICES_A_STEP
    assert leftovers(plant) == []


@pytest.mark.parametrize("last", [2, 3, 4])
def test_an_accepted_import_is_finished_after_a_death_and_its_bad_news_is_already_in(
    api, scene, plant, monkeypatch, last
):
    scene.device(serial="K")
    with monkeypatch.context() as patch:
        die_at_step(patch, last)
        with pytest.raises(Died):
            upload(api, *ROWS, "K,TLL18,quarantined,")
    assert scene.get("devices", "K")["status"] == "quarantined"
    assert in_service(scene) < len(ROWS)
    refused = scene.post("/devices", {"serial": f"n-{len(ROWS) - 1}", "article": "JL30"}, 409)
    assert "being imported" in refused["errors"][0]["message"]
    staging.see_imports_through(plant)
    assert (in_service(scene), leftovers(plant)) == (len(ROWS), [])
    registered = scene.events("device.registered")
    assert (len(registered), {event["actor"] for event in registered}) == (len(ROWS) + 1, {"admin"})


def test_an_import_that_dies_before_it_is_accepted_stores_nothing(api, scene, plant, clock, monkeypatch):
    def die(*_, **__):
        raise Died

    with monkeypatch.context() as patch:
        patch.setattr(importing, "accept", die)
        patch.setattr(importing, "drop", die)
        with pytest.raises(Died):
            upload(api, *ROWS)
    staging.see_imports_through(plant)
    assert leftovers(plant)
    clock.advance(hours=2)
    staging.see_imports_through(plant)
    assert (scene.get("devices")["items"], scene.events("device"), leftovers(plant)) == ([], [], [])


def test_a_device_that_changes_meanwhile_has_the_file_judged_again(api, scene, plant, monkeypatch):
    scene.device(serial="K", inspected_days_ago=None)
    real = importing.set_aside

    def set_aside(*args):
        scene.post("/devices/K/quarantine", {"reason": "Dropped"})
        return real(*args)

    monkeypatch.setattr(importing, "set_aside", set_aside)
    refused = answer(upload(api, *ROWS, "K,TLL18,,2026-05-14"), 422)
    assert "'K' is quarantined" in refused["errors"][0]["message"]
    assert (len(scene.get("devices")["items"]), leftovers(plant)) == (1, [])


def test_a_registers_ordinary_columns_are_kept(api, scene):
    heading = "type,description,swl,manufacturer,serial_number,location,status,next_due_date,notes"
    for maker, action in (("Maker", "added"), ("Maker", "unchanged"), ("Other", "changed")):
        file = f"{heading}\nTLL18,Lifting loop,1.6 t,{maker},L-101,Bay 1,new,2027-03-12,\n".encode()
        assert answer(api.post("/register/import", files={"file": file}))[action] == 1
        kept = {"article": "TLL18", "status": "uninspected", "maker": maker, "description": "Lifting loop"}
        assert scene.get("devices", "L-101").items() >= kept.items()
