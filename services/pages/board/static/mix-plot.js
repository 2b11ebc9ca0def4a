// A calibration: its results, its curve, the safe strength below that, and the tests that verify it.

import { BLUE, GREEN, INK, MUTED, axis, dots, draw, follow, withUnit } from "./plotting.js";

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

follow("curve", "mix", (mix, holder) => {
  const value = withUnit("MPa");
  const tests = mix.margin_by_tests.tests.map((test) => [test.maturity, test.mean_mpa]).sort(([a], [b]) => a - b);
  const series = [
    { label: "Curve", stroke: INK, width: 1.5, points: { show: false }, value, pairs: line(mix.safe_curve, "mpa") },
    { label: "Safe strength", stroke: BLUE, fill: `${BLUE}14`, width: 2, points: { show: false }, value, pairs: line(mix.margin_by_tests.safe_line, "safe_mpa") },
    { ...dots("Results", INK, value), pairs: mix.points.map((point) => [point.maturity, point.mpa]) },
    { ...dots("Tests", GREEN, value), pairs: tests },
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

// Each test as a share of the curve, over time.
follow("margin", "margin", ({ margin, tests, zone }, holder) => {
  if (!tests.length) return;
  const value = withUnit("%");
  const pairs = (chosen) => chosen.map((test) => [Date.parse(test.tested_at) / 1000, 100 * test.ratio]);
  const times = pairs(tests).map(([time]) => time);
  const level = (share) => [Math.min(...times) - 43200, Math.max(...times) + 43200].map((time) => [time, 100 * share]);
  const series = [
    { label: "Curve", stroke: INK, width: 1.5, points: { show: false }, value, pairs: level(1) },
    { label: "Safe strength now", stroke: BLUE, width: 2, points: { show: false }, value, pairs: level(1 - margin) },
    { ...dots("Tests that count", GREEN, value), pairs: pairs(tests.filter((test) => test.counts)) },
    { ...dots("Other tests", MUTED, value), pairs: pairs(tests.filter((test) => !test.counts)) },
  ];
  const date = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: zone });
  const day = (_, time) => (time == null ? "" : date.format(time * 1000));
  const options = {
    height: 220,
    cursor: { drag: { x: false } },
    tzDate: (time) => uPlot.tzDate(new Date(time * 1000), zone),
    axes: [
      axis({ size: 28, incrs: [1, 2, 7, 14, 30, 90, 365].map((days) => days * 86400), values: (plot, ticks) => ticks.map((tick) => day(plot, tick)) }),
      axis({ label: "% of the curve", labelSize: 16, size: 36 }),
    ],
    x: { label: "Tested", value: day },
  };
  draw(holder.querySelector(".plot"), options, series.filter(({ pairs }) => pairs.length));
});
