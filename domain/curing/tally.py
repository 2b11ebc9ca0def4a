"""One sensor's maturity, added up sample by sample.

The totals are whole numbers, so they come out the same to the last digit however the work is divided.
That lets a late reading be counted by redoing its own hour and adding the difference to what follows.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import NamedTuple

from domain.curing.mix import Mix
from domain.curing.reading import HOUR_MS, Sample, SetAside
from domain.curing.spikes import LONGEST_INTERVAL_MS, NOISE_K, SpikeFilter, Verdict

MICRO = 1_000_000


class Rules(NamedTuple):
    """What a tally needs of a mix, worked out once."""

    rate: Callable[[float], float]
    max_celsius: float
    frost_proof_micro: float

    @classmethod
    def of(cls, mix: Mix) -> "Rules":
        return cls(mix.maturity.rate, mix.max_celsius, mix.frost_proof_maturity * MICRO)


@dataclass(slots=True)
class Totals:
    maturity_micro: int = 0
    earning_ms: int = 0
    celsius_ms: int = 0
    accepted: int = 0
    spikes: int = 0
    higher_of_two: int = 0
    too_hot: int = 0
    freezing: int = 0
    freezing_young: int = 0

    @property
    def maturity(self) -> float:
        return self.maturity_micro / MICRO

    def counts(self) -> tuple[int, ...]:
        return _COUNTS(self)

    def plus(self, other: "Totals") -> "Totals":
        return Totals(*(a + b for a, b in zip(self.counts(), other.counts(), strict=True)))

    def minus(self, other: "Totals") -> "Totals":
        return Totals(*(a - b for a, b in zip(self.counts(), other.counts(), strict=True)))


TOTALS = tuple(total.name for total in fields(Totals))
_COUNTS: Callable[[Totals], tuple[int, ...]] = attrgetter(*TOTALS)


@dataclass(slots=True)
class Tally:
    totals: Totals = field(default_factory=Totals)
    filter: SpikeFilter = field(default_factory=SpikeFilter)

    def copy(self) -> "Tally":
        spikes = self.filter
        return Tally(
            Totals(*self.totals.counts()), SpikeFilter(spikes.before_last, spikes.last, spikes.doubted)
        )

    def add(self, sample: Sample, rules: Rules) -> list[Verdict]:
        """Count the next sample, in order of time and then of temperature."""
        previous, is_first = self.filter.last, self.filter.before_last is None
        verdicts = self.filter.judge(sample)
        for judged, reason in verdicts:
            if reason is SetAside.SPIKE:
                self.totals.spikes += 1
            elif reason:
                self.totals.higher_of_two += 1
            else:
                if previous and is_first and len(verdicts) > 2 and previous[1] > judged[1] + NOISE_K:
                    # All that came after the first reading disagrees with it, so its warmth earns nothing.
                    previous = (previous[0], judged[1])
                self._accept(previous, judged, rules)
                previous, is_first = judged, False
        return verdicts

    def _accept(self, previous: Sample | None, sample: Sample, rules: Rules) -> None:
        totals, (ms, celsius) = self.totals, sample
        totals.accepted += 1
        if celsius > rules.max_celsius:
            totals.too_hot += 1
        if celsius < 0:
            # Judged on the maturity before this interval: the frost began somewhere within it.
            totals.freezing += 1
            totals.freezing_young += totals.maturity_micro < rules.frost_proof_micro
        if previous and (interval_ms := ms - previous[0]) <= LONGEST_INTERVAL_MS:
            mean_celsius = (previous[1] + celsius) / 2
            totals.maturity_micro += round(rules.rate(mean_celsius) * interval_ms * MICRO / HOUR_MS)
            totals.earning_ms += interval_ms
            totals.celsius_ms += round(mean_celsius * interval_ms)

    def add_all(self, samples: Iterable[Sample], rules: Rules) -> list[Verdict]:
        """Count the samples, and give a verdict on each, those still in doubt too."""
        verdicts = [verdict for sample in samples for verdict in self.add(sample, rules)]
        return verdicts + [(sample, SetAside.UNCONFIRMED) for sample in self.filter.doubted]

    def maturity_at(self, ms: int, samples: Iterable[Sample], rules: Rules) -> float:
        """Count on until an accepted sample lies at or after this time, and read the maturity there."""
        for sample in samples:
            previous, before = self.filter.last, self.totals.maturity
            self.add(sample, rules)
            if (last := self.filter.last) and last[0] >= ms:
                if previous is None or previous[0] >= ms:
                    return before
                return before + (self.totals.maturity - before) * (ms - previous[0]) / (last[0] - previous[0])
        return self.totals.maturity


def mean_celsius_until(maturity: float | None, before: Totals, after: Totals) -> float | None:
    """The mean temperature up to a maturity that lies between two totals, or up to the later of them."""
    share = 1.0
    if maturity is not None and before.maturity < maturity < after.maturity:
        share = (maturity - before.maturity) / (after.maturity - before.maturity)
    earning_ms = before.earning_ms + share * (after.earning_ms - before.earning_ms)
    celsius_ms = before.celsius_ms + share * (after.celsius_ms - before.celsius_ms)
    return celsius_ms / earning_ms if earning_ms else None
