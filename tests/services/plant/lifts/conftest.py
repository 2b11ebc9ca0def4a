import pytest

from services.plant.upkeep.verification import verify


@pytest.fixture(autouse=True)
def _the_record_verifies(plant):
    yield
    with plant.reading() as tx:
        assert verify(tx).faults == []


@pytest.fixture
def wanted(scene):
    return scene.lift_request(scene.strong_piece())
