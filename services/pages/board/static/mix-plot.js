// A calibration: its results, its curve, the safe strength below that, and the tests that verify it.

import { BLUE, GREEN, INK, axis, dots, draw, follow, withUnit } from "./plotting.js";

const STEPS = 16;

// The curve is straight between results, which on a logarithmic axis takes more points than its corners.
function line(curve, key) {
  return curve.flatMap((from, index) => {
    const to = curve[index + 1];
    if (!to) return [[from.maturity, from[key]]];
    return Array.from({ length: STEPS }, (_, step) => {
      const maturity = from.maturity * (to.maturity / from.maturity) ** (step / STEPS);
      return [maturity, from[key] + ((to[key] - from[key]) * (maturity - from.maturity)) / (to.maturity - from.maturity)];
    });
  });
}

function roundTicks(_plot, _axis, low, high) {
  const digits = high / low > 8 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 6, 8];
  const ticks = [0.1, 1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((power) => digits.map((digit) => digit * power));
  return ticks.filter((tick) => low <= tick && tick <= high);
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

follow("curve", "mix", (mix, holder) => {
  const value = withUnit("MPa");
  const tests = mix.verifications.map((test) => [test.maturity, mean(test.results_mpa)]).sort(([a], [b]) => a - b);
  const series = [
    { label: "Curve", stroke: INK, width: 1.5, points: { show: false }, value, pairs: line(mix.safe_curve, "mpa") },
    { label: "Less the margin", stroke: BLUE, fill: `${BLUE}14`, width: 2, points: { show: false }, value, pairs: line(mix.safe_curve, "safe_mpa") },
    { ...dots("Results", INK, value), pairs: mix.points.map((point) => [point.maturity, point.mpa]) },
    { ...dots("Verification tests", GREEN, value), pairs: tests },
  ];
  const options = {
    height: 300,
    cursor: { drag: { x: false } },
    scales: { x: { time: false, distr: 3, range: (_, low, high) => [low / 1.2, high * 1.2] }, y: { range: (_, low, high) => [0, 1.1 * high] } },
    axes: [
      axis({ label: `Maturity (${mix.maturity_unit}), logarithmic`, size: 28, splits: roundTicks, filter: (_, ticks) => ticks }),
      axis({ label: `MPa ${mix.basis}`, labelSize: 16, size: 36 }),
    ],
    x: { label: "Maturity", value: withUnit(mix.maturity_unit) },
  };
  draw(holder.querySelector(".plot"), options, series.filter(({ pairs }) => pairs.length));
});
