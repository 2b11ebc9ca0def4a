// A pour's strength against what its lifts need, and its temperatures.

import { BLUE, GREEN, INK, MUTED, RED, axis, dots, draw, follow, withUnit } from "./plotting.js";

const COLOURS = ["#c2570c", "#0f766e", "#7c3aed", "#a21caf", "#4d7c0f", "#0369a1"];
const AMBER = "#9a5b00";
const zone = document.body.dataset.zone;
const seconds = (time) => Date.parse(time) / 1000;
const timed = (pairs) => pairs.map(([time, value]) => [seconds(time), value]);
const writer = (parts) => (at) => new Intl.DateTimeFormat("en-GB", { timeZone: zone, ...parts }).format(at * 1000);
const clock = writer({ hour: "2-digit", minute: "2-digit" });
const day = writer({ day: "numeric", month: "short" });

function timeLabels(_, times) {
  return times.map((at, index) => (index && day(at) === day(times[index - 1]) ? clock(at) : `${clock(at)}\n${day(at)}`));
}

function overTime(span, unit, height, range, hooks) {
  return {
    height,
    hooks,
    tzDate: (at) => uPlot.tzDate(new Date(at * 1000), zone),
    cursor: { sync: { key: "pour" }, drag: { x: false } },
    scales: { x: { range: span }, y: { range } },
    axes: [axis({ values: timeLabels, space: 70, size: 44 }), axis({ label: unit, labelSize: 16, size: 36 })],
    x: { label: "Time", value: (_, at) => (at == null ? "" : `${day(at)} ${clock(at)}`) },
  };
}

function paint(plot, colour, strokes) {
  const { ctx } = plot;
  ctx.save();
  Object.assign(ctx, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.5 * uPlot.pxRatio });
  ctx.setLineDash([]);
  ctx.beginPath();
  strokes(ctx, (at) => plot.valToPos(at, "x", true), (value) => plot.valToPos(value, "y", true), uPlot.pxRatio);
  ctx.stroke();
  ctx.restore();
}

function markNeeds(plot, needs, span) {
  let lastLabel = Infinity;
  for (const need of needs) {
    paint(plot, need.reached ? GREEN : INK, (ctx, x, y, px) => {
      const level = y(need.required_cube_mpa);
      ctx.setLineDash([6 * px, 4 * px]);
      ctx.lineWidth = px;
      ctx.moveTo(x(span[0]), level);
      ctx.lineTo(x(span[1]), level);
      if (lastLabel - level < 14 * px) return;
      lastLabel = level;
      Object.assign(ctx, { font: `600 ${12 * px}px Inter, sans-serif`, textAlign: "left", textBaseline: "bottom" });
      ctx.fillText(`needs ${(Math.ceil(need.required_cube_mpa * 10 - 1e-6) / 10).toFixed(1)}`, x(span[0]) + 6 * px, level - 2 * px);
    });
  }
}

function markForecast(plot, { forecast, required_cube_mpa: mpa }, [at, safe]) {
  paint(plot, BLUE, (ctx, x, y, px) => {
    ctx.setLineDash([2 * px, 3 * px]);
    ctx.moveTo(x(at), y(safe));
    ctx.lineTo(x(seconds(forecast.ready_at)), y(mpa));
    const [from, to] = [forecast.earliest, forecast.latest].map((time) => x(seconds(time)));
    ctx.fillStyle = `${BLUE}55`;
    ctx.fillRect(from, y(mpa) - 5 * px, Math.max(to - from, 2 * px), 10 * px);
  });
}

function markDoubts(plot, sensors) {
  const { top, height } = plot.bbox;
  paint(plot, RED, (ctx, x, y, px) => {
    ctx.fillStyle = "#f5b83d30";
    for (const gap of sensors.flatMap((sensor) => sensor.gaps)) {
      ctx.fillRect(x(seconds(gap.start)), top, x(seconds(gap.end)) - x(seconds(gap.start)), height);
    }
    // A value off the scale, or no number at all, is marked at the edge.
    for (const reading of sensors.flatMap((sensor) => sensor.set_aside)) {
      const [across, arm] = [x(seconds(reading.time)), 4 * px];
      const value = Number.parseFloat(reading.value);
      const level = Math.min(Math.max(Number.isFinite(value) ? y(value) : Infinity, top + arm), top + height - arm);
      for (const lean of [-arm, arm]) {
        ctx.moveTo(across - lean, level - arm);
        ctx.lineTo(across + lean, level + arm);
      }
    }
  });
}

function temperatureSeries(sensor, index) {
  const breaks = sensor.gaps.map((gap) => [(seconds(gap.start) + seconds(gap.end)) / 2, null]);
  return {
    label: sensor.id + (sensor.discounted ? " (excluded)" : sensor.in_yard_air ? " (yard air)" : ""),
    stroke: sensor.discounted ? MUTED : COLOURS[index % COLOURS.length],
    dash: sensor.discounted || sensor.in_yard_air ? [4, 4] : [],
    width: 1.5,
    points: { show: sensor.celsius.length < 3 },
    value: withUnit("°C"),
    pairs: [...timed(sensor.celsius), ...breaks].sort(([a], [b]) => a - b),
  };
}

follow("plots", "plot", (pour, holder) => {
  const [safe, tests] = [timed(pour.safe_cube_mpa), timed(pour.tests_cube_mpa)];
  const [doubted, doubtedTests] = [timed(pour.doubted_cube_mpa), timed(pour.doubted_tests_cube_mpa)];
  const strengths = [safe, tests, doubted, doubtedTests];
  const next = pour.needs.find((need) => need.forecast);
  const ends = [
    ...[...strengths, ...pour.sensors.map((sensor) => timed(sensor.celsius))].map((pairs) => pairs.at(-1)?.[0] ?? 0),
    next ? seconds(next.forecast.latest) : 0,
  ];
  const start = seconds(pour.cast_at);
  const span = [start, start + Math.max(3600, 1.03 * (Math.max(...ends) - start))];

  const strengthBox = holder.querySelector("#strength-plot");
  if (strengthBox) {
    const most = Math.max(5, ...pour.needs.map((need) => need.required_cube_mpa), ...strengths.flat().map(([, mpa]) => mpa));
    const marks = [(plot) => markNeeds(plot, pour.needs, span), (plot) => next && safe.length && markForecast(plot, next, safe.at(-1))];
    const series = [
      { label: "Safe strength by sensors", stroke: BLUE, fill: `${BLUE}14`, width: 2, points: { show: false }, value: withUnit("MPa"), pairs: safe },
      { ...dots("Tests", INK, withUnit("MPa")), pairs: tests },
      { label: "In doubt: does not count", stroke: AMBER, dash: [4, 4], width: 1.5, points: { show: false }, value: withUnit("MPa"), pairs: doubted },
      { ...dots("Tests in doubt", AMBER, withUnit("MPa")), pairs: doubtedTests },
    ];
    draw(strengthBox, overTime(span, "MPa cube", 250, [0, 1.15 * most], { draw: marks }), series.filter(({ pairs }) => pairs.length));
  }

  const temperatureBox = holder.querySelector("#temperature-plot");
  if (temperatureBox) {
    const range = (_, low, high) => [Math.floor(low - 2), Math.ceil(high + 2)];
    const series = pour.sensors.map(temperatureSeries).filter(({ pairs }) => pairs.length);
    draw(temperatureBox, overTime(span, "°C", 200, range, { draw: [(plot) => markDoubts(plot, pour.sensors)] }), series);
  }
});
