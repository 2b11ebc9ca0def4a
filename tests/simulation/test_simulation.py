import ast
from pathlib import Path

from domain.gate import decision, gear
from services.plant.curing import placing
from tests.simulation.mistakes.chance import KINDS
from tests.simulation.mistakes.of_casting import EarlyHour
from tests.simulation.world import World


def run(plant, clock, until, **options):
    world = World(plant, clock, seed=1, **options)
    while world.days < 6 and not until(world):
        world.step()
    return world


def first_fault(plant, clock, kinds=()):
    return run(plant, clock, lambda world: world.audit.faults, kinds=kinds, beds=3).audit.faults[0]


def kinds_made(world):
    return {type(mistake) for mistake in world.mistakes.made}


def test_each_mistake_is_met_each_approval_has_its_grounds_and_healthy_pieces_are_released(plant, clock):
    world = run(plant, clock, lambda world: kinds_made(world) == set(KINDS))
    assert world.all_faults() == []
    assert {kind.row.rstrip("abc") for kind in kinds_made(world)} == {str(row) for row in range(1, 17)}
    assert [one.too_weak for one in world.mistakes.made if one.promised and one.too_weak] == []
    assert world.audit.unexplained == []
    assert world.counts["pieces delivered"] >= 10
    happened = ["readings false", "readings late", "readings lost", "readings repeated", "revisions", "holds"]
    happened += ["lifts refused", "lifts expired", "lifts approved with a rig", "lifts refused with a rig"]
    assert [name for name in happened if not world.counts[name]] == []


def test_the_checker_imports_nothing_of_the_product():
    trees = [ast.parse(path.read_text()) for path in Path(__file__).with_name("checker").glob("*.py")]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    names |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    outside = {name for name in names if not name.startswith("tests.simulation.checker.")}
    assert outside == {"dataclasses", "datetime", "itertools", "math"}


def test_the_checker_catches_a_gate_that_ignores_strength(plant, clock, monkeypatch):
    monkeypatch.setattr(decision, "_strength_reasons", lambda piece: [])
    assert "approved without: ['strength']" in first_fault(plant, clock)


def test_the_checker_catches_a_gate_that_wants_too_much_of_a_rigs_members(plant, clock, monkeypatch):
    monkeypatch.setattr(gear, "overloads", lambda *_: "too weak")
    assert "had its grounds and was refused" in first_fault(plant, clock)


def test_the_checker_catches_a_plant_that_believes_any_cast_time(plant, clock, monkeypatch):
    monkeypatch.setattr(placing, "doubt_cast_time", lambda *_: None)
    world = run(plant, clock, lambda world: world.mistakes.made, kinds=[EarlyHour], beds=2)
    assert "it was not seen" in world.audit.faults[-1]
    assert world.mistakes.made[0].too_weak
