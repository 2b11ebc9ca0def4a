from itertools import chain

import pytest

from services.plant.core import steps


@pytest.mark.parametrize(
    ("fixed_s", "item_s", "last_sizes"),
    [
        (0.002, 0.001, range(15, 21)),
        (0.002, 0.02, range(3, 5)),
        (0.06, 0.0001, range(20, 200)),
        (0.15, 0.00003, range(20, 200)),
    ],
    ids=["cheap items", "costly items", "costly steps", "very costly steps"],
)
def test_a_batch_is_sized_by_what_its_items_cost(plant, monkeypatch, fixed_s, item_s, last_sizes):
    spent_s, batches = [0.0], []

    def write(_tx, batch):
        spent_s[0] += (fixed_s if batches[2:] else 0.002) + item_s * len(batch)
        batches.append(batch)

    monkeypatch.setattr(steps.time, "thread_time", lambda: spent_s[0])
    steps.in_steps(plant, range(400), write)
    assert list(chain(*batches)) == list(range(400))
    assert len(batches[-2]) in last_sizes
