from itertools import count

from services.plant.core.recent import recent


def test_advice_is_kept_only_while_it_is_young_and_its_basis_stands(plant, clock):
    numbers = count(1)

    def advice(basis="a", opened=plant.reading, **options):
        with opened() as tx:
            return recent(tx, "name", basis, lambda: next(numbers), **options)

    assert [advice(), advice(), advice("b"), advice("b", afresh=True)] == [1, 1, 2, 3]
    assert [advice("b", plant.transaction), advice("b")] == [4, 3]
    clock.advance(seconds=30)
    assert advice("b") == 5
    clock.advance(seconds=-1)
    assert advice("b") == 6
