"""The spike filter. It reads one sensor's samples in order of time, and remembers only a few."""

from dataclasses import dataclass

from domain.curing.reading import HOUR_MS, Sample, SetAside

LONGEST_INTERVAL_MS = HOUR_MS
"""A longer one is a gap."""

NOISE_K = 3.0
DRIFT_K_PER_H = 7.0
"""A change that needs no second reading to be believed."""
RAMP_K_PER_H = 45.0
"""The fastest change that one more reading can bear out: half as much again as a steam ramp."""
FRESH_CELSIUS = (0.0, 45.0)
"""What a first reading may show and be believed on its own."""

LASTING_READINGS, LASTING_MS, MOST_DOUBTED = 6, 600_000, 60
"""Any faster jump is real once it has lasted for six readings and ten minutes, or for sixty readings."""

FAULT_VALUES = {85.0: (80.0, 90.0), 0.0: (-1.0, 5.0)} | dict.fromkeys((-0.01, -0.1, -0.3), (-40.0, 5.0))
"""What faulty probes send for any length of time, each with the range it must follow to be real.

The last three are the fault codes 0xFFFF and 0xFFFD, which decoders turn into hundredths or tenths."""

Verdict = tuple[Sample, SetAside | None]


def _within(earlier: Sample, later: Sample, kelvin_per_hour: float, *, trend_k: float = 0.0) -> bool:
    hours = min(later[0] - earlier[0], LONGEST_INTERVAL_MS) / HOUR_MS
    return abs(later[1] - earlier[1] - trend_k) <= NOISE_K + kelvin_per_hour * hours


@dataclass(slots=True)
class SpikeFilter:
    """A sudden change is doubted, and counts for nothing, until later samples bear it out."""

    before_last: Sample | None = None
    last: Sample | None = None
    doubted: tuple[Sample, ...] = ()

    def judge(self, sample: Sample) -> list[Verdict]:
        """The verdicts that this sample settles, its own or earlier ones'; None accepts."""
        newest = self.doubted[-1] if self.doubted else self.last
        if sample[1] in FAULT_VALUES and not self._fault_value_is_real(sample):
            return [(sample, SetAside.SPIKE)]
        if newest and newest[0] == sample[0]:
            return [(sample, SetAside.HIGHER_OF_TWO)]
        if self.doubted and self._bears_out_doubted(sample):
            self.doubted += (sample,)
            return self._accept(self.doubted) if self._doubted_are_real() else []
        verdicts: list[Verdict] = [(spike, SetAside.SPIKE) for spike in self.doubted]
        if self._is_expected(sample):
            return verdicts + self._accept((sample,))
        self.doubted = (sample,)
        return verdicts

    def _accept(self, samples: tuple[Sample, ...]) -> list[Verdict]:
        self.before_last, self.last = (self.last, *samples)[-2:]
        self.doubted = ()
        return [(sample, None) for sample in samples]

    def _recent(self, sample: Sample) -> Sample | None:
        """The last accepted sample, unless a gap lies between it and this one."""
        return self.last if self.last and sample[0] - self.last[0] <= LONGEST_INTERVAL_MS else None

    def _fault_value_is_real(self, sample: Sample) -> bool:
        low, high = FAULT_VALUES[sample[1]]
        last = self._recent(sample)
        return last is not None and not self.doubted and low <= last[1] <= high

    def _is_expected(self, sample: Sample) -> bool:
        if self.last and _within(self.last, sample, DRIFT_K_PER_H):
            return True
        last = self._recent(sample)
        if last is None:
            return FRESH_CELSIUS[0] < sample[1] <= FRESH_CELSIUS[1]
        if self.before_last is None or not _within(last, sample, RAMP_K_PER_H):
            return False
        # A trend is carried no further than twice the interval that showed it.
        intervals = min(2.0, (sample[0] - last[0]) / (last[0] - self.before_last[0]))
        return _within(last, sample, DRIFT_K_PER_H, trend_k=(last[1] - self.before_last[1]) * intervals)

    def _bears_out_doubted(self, sample: Sample) -> bool:
        doubted = self.doubted[-1]
        if self.last and abs(sample[1] - self.last[1]) <= abs(sample[1] - doubted[1]):
            return False
        return _within(doubted, sample, RAMP_K_PER_H)

    def _doubted_are_real(self) -> bool:
        first, count = self.doubted[0], len(self.doubted)
        last = self._recent(first)
        if last and _within(last, first, RAMP_K_PER_H):
            return True
        lasted_ms = self.doubted[-1][0] - first[0]
        return count >= MOST_DOUBTED or (count >= LASTING_READINGS and lasted_ms >= LASTING_MS)
