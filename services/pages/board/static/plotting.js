// What the plots share: their look, and drawing again when the size or the data changes.

export const INK = "#17212b";
export const MUTED = "#56616d";
export const BLUE = "#17508c";
export const GREEN = "#14663a";
export const RED = "#b01e18";

const plots = new Map();
const resizing = new ResizeObserver((entries) => {
  for (const { target } of entries) plots.get(target)?.setSize({ width: target.clientWidth, height: plots.get(target).height });
});

export function axis(more) {
  return { stroke: MUTED, font: "12px Inter, sans-serif", labelFont: "12px Inter, sans-serif", grid: { stroke: "#eceeef", width: 1 }, ticks: { show: false }, ...more };
}

export const withUnit = (unit) => (_, value) => (value == null ? "" : `${value.toFixed(1)} ${unit}`);
export const dots = (label, stroke, value) => ({ label, stroke, value, class: "dots", paths: () => null, points: { show: true, size: 9, fill: stroke } });

/** Each series has its own list of [x, y]. A y of null breaks its line. */
export function draw(box, options, series) {
  plots.get(box)?.destroy();
  const tables = series.map(({ pairs }) => [pairs.map(([x]) => x), pairs.map(([, y]) => y)]);
  const settings = { width: box.clientWidth, ...options, series: [options.x, ...series.map(({ pairs, ...look }) => look)] };
  plots.set(box, new uPlot(settings, uPlot.join(tables), box));
  resizing.observe(box);
}

/** Draws now, and whenever the page brings other data, except while someone is looking closely. */
export function follow(id, name, plot) {
  let drawn;
  function update() {
    const holder = document.getElementById(id);
    const boxes = [...holder.querySelectorAll(".plot")];
    const inUse = holder.querySelector(".plot:hover");
    if (boxes.every((box) => plots.has(box)) && (holder.dataset[name] === drawn || inUse)) return;
    drawn = holder.dataset[name];
    plot(JSON.parse(drawn), holder);
  }
  document.addEventListener("live:updated", update);
  document.fonts.ready.then(update);
}
