"""Discard criteria: the inspector enters findings, and these give the verdict."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Literal

from domain.devices.articles import DeviceArticle
from domain.devices.defects import DEFECTS, repairs_of
from domain.errors import BadInput, Fault
from domain.model import Model

Verdict = Literal["pass", "discard"]
Findings = Mapping[str, float | Sequence[str]]


class Measure(Model):
    """A figure on the inspection form. At the limit passes."""

    name: str
    label: str
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    adds_up: bool = False
    """Counts, as a share of its limit, towards the rope's total wear."""
    credible: tuple[float, float]
    """Outside this range a value is a slip or a wrong unit, and cannot pass."""


class Form(Model):
    measures: tuple[Measure, ...]
    defects: dict[str, str]
    repairs: dict[str, str] = {}
    """Findings that quarantine for repair. Their codes are given among the defects."""


def inspection_form(article: DeviceArticle) -> Form:
    measures = [*_rope_measures(article), *_link_measures(article), *_plants_measures(article)]
    return Form(measures=tuple(measures), defects=DEFECTS[article.kind], repairs=repairs_of(article.kind))


def discard_grounds(form: Form, findings: Findings) -> list[str]:
    """What the findings so far have against the device. One ground is enough, however much is left out."""
    values, defects, faults = _sorted_out(form, findings)
    if faults:
        raise BadInput(faults=faults)
    return [*_limits_broken(form, values), *(form.defects[code] for code in defects if code in form.defects)]


def repair_grounds(form: Form, findings: Findings) -> list[str]:
    """What must be put right before the device can pass."""
    _, defects, _ = _sorted_out(form, findings)
    return [form.repairs[code] for code in defects if code in form.repairs]


def judge(form: Form, findings: Findings) -> list[str]:
    """The grounds to discard. With none, and nothing to repair, every finding must be given and credible."""
    grounds = discard_grounds(form, findings)
    if not grounds and not repair_grounds(form, findings) and (doubts := list(_doubts(form, findings))):
        raise BadInput(faults=doubts)
    return grounds


def _rope_measures(article: DeviceArticle) -> Iterator[Measure]:
    """Kolpakov 2011, 4.4.4."""
    if article.max_broken_wires is None:
        return
    yield Measure(
        name="broken_wires",
        label="Broken wires",
        unit="",
        at_most=article.max_broken_wires,
        adds_up=True,
        credible=(0, 1000),
    )
    for name, label, limit_pct, adds_up in (
        ("core_wear_pct", "Diameter lost to core wear", 10, True),
        ("outer_wear_pct", "Diameter lost to outer wear", 7, True),
        ("diameter_increase_pct", "Diameter gained", 5, True),
        ("thread_height_loss_pct", "Thread height lost", 15, False),
        ("thread_thickness_loss_pct", "Thread thickness lost", 10, False),
    ):
        yield Measure(name=name, label=label, unit="%", at_most=limit_pct, adds_up=adds_up, credible=(0, 100))


def _link_measures(article: DeviceArticle) -> Iterator[Measure]:
    """Kolpakov 2011, 4.4.3: at most 1.05 T long and at least 0.9 d thick, without table 4.1's rounding."""
    if (length := article.link_length_mm) is not None:
        yield Measure(
            name="link_length_mm",
            label="Link length T",
            unit="mm",
            at_most=length * 105 / 100,
            credible=(0.9 * length, 2 * length),
        )
    if (thickness := article.link_thickness_mm) is not None:
        yield Measure(
            name="link_thickness_mm",
            label="Link thickness d, at its thinnest",
            unit="mm",
            at_least=thickness * 90 / 100,
            credible=(0, 1.2 * thickness),
        )


def _plants_measures(article: DeviceArticle) -> Iterator[Measure]:
    for name, limit in article.limits.items():
        bounds = [bound for bound in (limit.at_least, limit.at_most) if bound is not None]
        yield Measure(name=name, unit="mm", credible=(min(bounds) / 2, max(bounds) * 2), **limit.model_dump())


def _sorted_out(form: Form, findings: Findings) -> tuple[dict[str, float], list[str], list[Fault]]:
    """The measured values, the defects, and whatever is neither."""
    units = {measure.name: measure.unit for measure in form.measures}
    codes = form.defects | form.repairs
    values: dict[str, float] = {}
    defects: list[str] = []
    faults = []
    for name, found in findings.items():
        field = f"findings.{name}"
        if name == "defects":
            if isinstance(found, int | float) or not set(found) <= codes.keys():
                faults.append(Fault(field, f"must be a list of these codes: {', '.join(codes)}"))
            else:
                defects = list(dict.fromkeys(found))
        elif name not in units:
            faults.append(Fault(field, f"is not on this article's form: {', '.join([*units, 'defects'])}"))
        elif not isinstance(found, int | float) or not found >= 0:
            faults.append(Fault(field, "must be a number, zero or more"))
        elif not units[name] and found % 1:
            faults.append(Fault(field, "must be a whole number"))
        else:
            values[name] = found
    return values, defects, faults


def _limits_broken(form: Form, values: Mapping[str, float]) -> list[str]:
    grounds = []
    worn = []
    for measure in form.measures:
        if (value := values.get(measure.name)) is None:
            continue
        shown = f"{measure.label}: {value:g} {measure.unit}".rstrip()
        if measure.at_most is not None and value > measure.at_most:
            grounds.append(f"{shown}, above the limit of {measure.at_most:g}")
        if measure.at_least is not None and value < measure.at_least:
            grounds.append(f"{shown}, below the limit of {measure.at_least:g}")
        if measure.adds_up and measure.at_most:
            worn.append((value, measure.at_most))
    # In exact decimals, so that shares which make just 100 % pass.
    shares = (Fraction(str(value)) / Fraction(str(limit)) for value, limit in worn)
    if not grounds and (total := sum(shares)) > 1:
        grounds.append(f"The rope's findings add up to {float(total):.0%} of their limits")
    return grounds


def _doubts(form: Form, findings: Findings) -> Iterator[Fault]:
    for measure in form.measures:
        low, high = measure.credible
        if not isinstance(value := findings.get(measure.name), int | float):
            yield Fault(f"findings.{measure.name}", "is required: a finding left out is not a pass")
        elif not low <= value <= high:
            yield Fault(
                f"findings.{measure.name}",
                f"{value:g} {measure.unit} is not credible for this article: check it and its unit",
            )
    if "defects" not in findings:
        yield Fault("findings.defects", "is required: give an empty list if none were found")
