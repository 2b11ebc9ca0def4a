"""The figures of a run, with a table in Markdown."""

from tests.simulation.mistakes.chance import KINDS
from tests.simulation.sound_entries import READINGS


def report(world):
    counts, audit, made = world.counts, world.audit, world.mistakes.made
    yield "| Row | Mistake | Injected | Caught | Let too weak concrete through | Other wrong approvals |"
    yield "|---|---|---|---|---|---|"
    for kind in KINDS:
        own = [one for one in made if type(one) is kind]
        weak = [one for one in own if one.too_weak]
        approvals = f" ({sum(len(one.too_weak) for one in weak)} approvals)" if weak else ""
        figures = len(own), sum(one.caught for one in own), f"{len(weak)}{approvals}"
        yield "| {} | {} | {} | {} | {} | {} |".format(
            kind.row, kind.name, *figures, sum(one.other_approvals for one in own)
        )
    yield ""
    yield f"Not in the table, since they still stand: {[one.row for one in world.mistakes.standing]}"
    for one in made + world.mistakes.standing:
        if one.too_weak:
            yield f"Too weak by mistake {one.row}, {one.detail}: {'; '.join(one.too_weak)}"
    yield from (f"Too weak with no mistake: {told}" for told in audit.unexplained)
    yield from (f"Too weak with no mistake, in a bad batch: {told}" for told in audit.bad_batches)
    yield from _sound_entries(world.sound)
    for name in sorted({*counts, "wrong approvals", "wrong refusals"}):
        yield f"{counts[name]:>9}  {name}"


def _sound_entries(sound):
    yield ""
    yield "| True entries | Made | Doubted | Put before an engineer |"
    yield "|---|---|---|---|"
    entered = [one for one in sound if one.kind != READINGS]
    rows = {READINGS: [one for one in sound if one.kind == READINGS]}
    for late, when in ((False, "within the hour"), (True, "over an hour late")):
        rows[f"all, {when}"] = own = [one for one in entered if one.late == late]
        for kind in sorted({one.kind for one in own}):
            rows[f"{kind}, {when}"] = [one for one in own if one.kind == kind]
    for name, own in rows.items():
        doubted, asked = sum(bool(one.doubts) for one in own), sum(one.needed_an_engineer for one in own)
        yield f"| {name} | {len(own)} | {doubted} | {asked} |"
    yield ""
    yield from (f"On a true entry: {doubt['message']}" for one in sound for doubt in one.doubts)
    yield from (f"On a wrong entry, for another cause: {doubt['message']}" for doubt in sound.other_doubts)
