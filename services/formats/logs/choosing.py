"""Which of a log's channels are the concrete's. A person is asked only where the answer matters."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from domain.errors import BadInput, Fault
from services.formats.faults import quoted, refuse
from services.formats.logs.channels import NO_TEMPERATURES, NOT_DEGREES, UNNAMED, Channel
from services.formats.logs.options import LogOptions


def choose(
    channels: Sequence[Channel], options: LogOptions, sensors: Collection[str] | None = None
) -> tuple[list[Channel], dict[str, str]]:
    """The channels to read, and why each of the others is left out. `sensors` are a pour's, in back-fill."""
    known = ", ".join(quoted(channel.name) for channel in channels[:40])
    chosen, faults = [], []
    for wanted in dict.fromkeys(options.channel):
        found = [c for c in channels if _same(wanted, c.name)]
        found = found or [replace(c, name=c.heading) for c in channels if _same(wanted, c.heading)]
        chosen += [c for c in found if c.left_out != NOT_DEGREES] or found
        if not found:
            faults.append(Fault("channel", f"the log has no {quoted(wanted)}, only {known}"))
        elif chosen[-1].left_out in NO_TEMPERATURES and not chosen[-1].factor:
            faults.append(
                Fault("channel", f"{quoted(wanted)} is no temperature: it is {chosen[-1].left_out}")
            )
    refuse(faults)
    if not options.channel:
        chosen = by_default(channels, options, sensors or ())
        if sensors is None:
            _ask_about_cooler(chosen, _unnamed(channels, options))
    if not chosen:
        likely = ", ".join(quoted(channel.name) for channel in _unnamed(channels, options)[:40])
        raise BadInput(
            f"no column is named as a concrete temperature; choose among {likely or known} "
            "with the option 'channel'"
            if channels
            else "the log has no readings"
        )
    used = {(channel.heading, channel.column) for channel in chosen}
    rest = (channel for channel in channels if (channel.heading, channel.column) not in used)
    return chosen, {channel.heading: channel.left_out or "not asked for" for channel in rest}


def by_default(channels: Sequence[Channel], options: LogOptions, sensors: Collection[str]) -> list[Channel]:
    """Those that are named as the concrete's or as a sensor; failing any, the only one that can be meant."""
    named = [
        channel
        for channel in channels
        if not _is_ignored(channel, options)
        and (not channel.left_out or (channel.left_out == UNNAMED and channel.name in sensors))
    ]
    unnamed = _unnamed(channels, options)
    return named or (unnamed if len(unnamed) == 1 else [])


def _unnamed(channels: Sequence[Channel], options: LogOptions) -> list[Channel]:
    return [
        channel
        for channel in channels
        if channel.left_out == UNNAMED
        and channel.contents.could_be_temperature
        and not _is_ignored(channel, options)
    ]


def _ask_about_cooler(chosen: Sequence[Channel], unnamed: Sequence[Channel]) -> None:
    """The coolest probe decides, so one that is left out for its name alone may not be that one."""
    probes = [channel.contents for channel in chosen if channel.contents.numbers]
    refuse(
        Fault(
            "channel",
            f"{quoted(channel.name)} is not named as a temperature, but reads like a probe that is cooler "
            "than the others; name the probes with the option 'channel', or leave it out with 'ignore'",
        )
        for channel in unnamed
        if probes and all(map(channel.contents.is_cooler_twin_of, probes))
    )


def _is_ignored(channel: Channel, options: LogOptions) -> bool:
    return any(_same(name, channel.name, channel.heading) for name in options.ignore)


def _same(wanted: str, *names: str) -> bool:
    return any(" ".join(wanted.split()).casefold() == name.casefold() for name in names)
