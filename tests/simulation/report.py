"""The figures of a run, with a table in Markdown."""

from tests.simulation.mistakes.chance import KINDS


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
    doubts = audit.sound_doubts.total()
    yield (
        f"Doubts on sound entries: {doubts} in {counts['sound entries']}, or "
        f"{100 * doubts / counts['sound entries']:.1f} in 100 {dict(audit.sound_doubts)}"
    )
    for name in sorted({*counts, "wrong approvals", "wrong refusals"}):
        yield f"{counts[name]:>9}  {name}"
