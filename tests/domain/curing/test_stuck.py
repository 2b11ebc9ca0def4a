import pytest

from domain.curing.reading import HOUR_MS
from domain.curing.stuck import moved_while_stuck_k


def hourly(*temperatures, every=1):
    return [(round(n * every * HOUR_MS), celsius) for n, celsius in enumerate(temperatures)]


STEADY, WARMING = hourly(*[20] * 7), hourly(20, 20.5, 21, 21.5, 22, 22.5, 23)


@pytest.mark.parametrize(
    ("steady", "others", "moved_k"),
    [
        pytest.param(STEADY, [WARMING], 3, id="six hours and three kelvin"),
        pytest.param(STEADY, [hourly(20, 25, 22, 20)], 5, id="up and down again"),
        pytest.param(STEADY, [WARMING, STEADY], 3, id="half of the others"),
        pytest.param(STEADY, [WARMING, STEADY, STEADY], None, id="fewer than half"),
        pytest.param(STEADY, [hourly(20, 21, 22, 22.9)], None, id="too little contrast"),
        pytest.param(STEADY, [], None, id="alone"),
        pytest.param(hourly(*[20] * 7, every=0.99), [WARMING], None, id="too short"),
        pytest.param(hourly(20, 20, every=6), [WARMING], None, id="two readings with a gap between"),
        pytest.param(hourly(*[20] * 9)[2:], [hourly(10, 15, *[20] * 7)], None, id="the others moved earlier"),
    ],
)
def test_a_probe_is_stuck_after_six_still_hours_in_which_half_the_others_moved_3_k(steady, others, moved_k):
    assert moved_while_stuck_k(steady, others) == moved_k
