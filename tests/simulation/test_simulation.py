from domain.gate import decision
from services.plant.upkeep.verification import verify
from tests.simulation.world import World


def test_each_approval_has_its_evidence_and_healthy_pieces_are_released(plant, clock):
    world = World(plant, clock, seed=1)
    while world.events < 25_000:
        world.step()
    with plant.reading() as tx:
        assert world.faults + verify(tx).faults == []
    assert world.counts["pieces delivered"] >= 10
    happened = ["readings false", "readings late", "readings lost", "readings repeated", "revise", "hold"]
    assert all(world.counts[name] for name in [*happened, "lifts refused", "lifts expired"])


def test_the_checker_catches_a_gate_that_ignores_strength(plant, clock, monkeypatch):
    monkeypatch.setattr(decision, "_strength_reasons", lambda piece: [])
    world = World(plant, clock, seed=1)
    while world.events < 25_000 and not world.faults:
        world.step()
    assert "approved without: ['strength']" in world.faults[0]
