import pytest

from tests.support.beds import Hall


@pytest.fixture
def hall(scene, clock):
    return Hall(scene, clock)
